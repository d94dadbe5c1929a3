from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.int32]
Mask: TypeAlias = NDArray[np.bool_]


@dataclass(frozen=True, slots=True)
class Arrays:
    """What HiGHS is given: the columns, the rows' limits, and the matrix's entries row by row."""

    cost: Floats
    lower: Floats
    upper: Floats
    whole: Mask
    row_lower: Floats
    row_upper: Floats
    entry_row: Indices
    entry_column: Indices
    entry_weight: Floats
