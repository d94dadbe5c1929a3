"""xlsx, xls and ods to grids.

The cells are read in a process of their own. On a damaged file the native reader may ask for gigabytes or
abort, which no `except` can catch.
"""

import os
import pickle
import subprocess
import sys
from pathlib import PurePosixPath

from factory.tables.faults import Fault
from factory.tables.grids import Budget, Grid, refusal, too_large
from factory.text import gettext as _

MOST_SECONDS = 90
# The reader's exit codes
LOCKED, TOO_LARGE = 3, 4


def read_workbook(name: str, data: bytes, budget: Budget) -> list[Grid]:
    command = [sys.executable, "-P", "-m", "factory.tables.workbook_cells", str(budget.cells)]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
    try:
        done = subprocess.run(command, input=data, capture_output=True, env=environment, timeout=MOST_SECONDS)
    except subprocess.TimeoutExpired:
        message = _("It could not be read within %(most)s seconds. Save its tables as CSV files.")
        raise refusal(name, message % {"most": MOST_SECONDS}) from None
    if done.returncode:
        causes = {LOCKED: _("It is locked with a password. Save a copy without one."), TOO_LARGE: too_large()}
        damaged = _("It is damaged, or is no workbook. Open it in Excel and save it again as xlsx.")
        raise refusal(name, causes.get(done.returncode, damaged))
    grids: list[Grid] = pickle.loads(done.stdout)
    budget.spend(name, sheets=len(grids), cells=sum(len(row) for grid in grids for row in grid.rows))
    filled = [grid for grid in grids if grid.rows and not grid.hidden]
    if len(filled) == 1:
        filled[0].book = PurePosixPath(name).stem
    for grid in grids:
        if isinstance(grid.trouble, Fault):  # worded here, in the user's language
            grid.trouble = Fault(too_large(grid.trouble.cell), sheet=grid.name)
    return grids
