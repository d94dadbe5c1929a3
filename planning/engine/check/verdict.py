"""What the checker says of a plan."""

from dataclasses import dataclass
from enum import StrEnum

from quicktions import Fraction


class Kind(StrEnum):
    # Broken hard rules
    BAD_ROW = "bad_row"
    MISMATCH = "mismatch"
    OVER_ORDER = "over_order"
    OVER_DEMAND = "over_demand"
    CANNOT_SEW = "cannot_sew"
    OVER_FUND = "over_fund"
    DAY_OVERLOAD = "day_overload"
    DAY_OFF = "day_off"
    CLOTH_SHORT = "cloth_short"
    SMALL_EXTRA = "small_extra"
    TOO_EARLY = "too_early"
    TOO_MANY_LINES = "too_many_lines"
    SMALL_SHARE = "small_share"
    # Missed goals
    PIN = "pin"
    NO_LINE = "no_line"
    UNPLANNED = "unplanned"
    LATE = "late"
    SMALL_BATCH = "small_batch"
    SMALL_RUN = "small_run"
    BATCH_SPREAD = "batch_spread"

    @property
    def hard(self) -> bool:
        return self not in MISSED_GOALS


MISSED_GOALS = frozenset(
    (Kind.PIN, Kind.NO_LINE, Kind.UNPLANNED, Kind.LATE, Kind.SMALL_BATCH, Kind.SMALL_RUN, Kind.BATCH_SPREAD)
)


@dataclass(frozen=True, slots=True)
class Problem:
    """A broken rule or a missed goal. The first five fields are the problems table; the rest are codes.

    `amount` is in money for unplanned and late, in hours for funds and days, in the material's unit for
    cloth, in batches for the spread, and otherwise in pieces. In a schedule it is in pieces for
    unplanned, and in days for late.
    """

    kind: Kind
    subject: str
    month: str
    amount: float
    message: str
    customer: str = ""
    reference: str = ""
    line: str = ""
    style: str = ""
    material: str = ""
    item: str = ""


@dataclass(frozen=True, slots=True)
class Score:
    unplanned_value: Fraction
    late_value: Fraction
    missed_milestones: int
    small_batches: int
    small_runs: int
    batch_spread: int
    cost_hours: Fraction
    sewing_hours: Fraction
    runs: int
    extra_profit: Fraction
    unplanned_pieces: int = 0
    # Of a schedule only
    late_piece_days: Fraction | None = None
    late_orders: int | None = None
    line_hours: Fraction | None = None
    changeovers: int | None = None

    def figures(self) -> dict[str, int | float]:
        """As summary.json has them: money and hours to two places."""
        values = {name: v for name in self.__slots__ if (v := getattr(self, name)) is not None}
        return {name: v if isinstance(v, int) else round(float(v), 2) for name, v in values.items()}


@dataclass(frozen=True, slots=True)
class Verdict:
    score: Score
    problems: tuple[Problem, ...]  # broken rules first, then missed goals by rank

    @property
    def broken(self) -> tuple[Problem, ...]:
        return tuple(problem for problem in self.problems if problem.kind.hard)

    @property
    def missed(self) -> tuple[Problem, ...]:
        return tuple(problem for problem in self.problems if not problem.kind.hard)
