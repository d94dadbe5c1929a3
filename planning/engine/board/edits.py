"""The edits of a schedule. A strip is named by its line and position as they were before all the edits."""

import datetime as dt
from dataclasses import dataclass
from decimal import Decimal


@dataclass(frozen=True, slots=True)
class MoveStrip:
    """To the end of `to_line`, in front of its strip `before`, or to `day`, until which it is then held."""

    line: str
    position: int
    to_line: str
    before: int | None = None
    day: dt.date | None = None
    quantity: int | None = None  # its last pieces; by default all
    whole_run: bool = False


@dataclass(frozen=True, slots=True)
class SplitStrip:
    line: str
    position: int
    quantity: int  # of the second part


@dataclass(frozen=True, slots=True)
class MergeStrips:
    """Brings another strip of the order into this one; by default all its other strips."""

    line: str
    position: int
    from_line: str = ""
    from_position: int | None = None


@dataclass(frozen=True, slots=True)
class PinStrip:
    line: str
    position: int
    pinned: bool = True
    whole_run: bool = False


@dataclass(frozen=True, slots=True)
class HoldStrip:
    line: str
    position: int
    until: dt.date | None = None  # None ends the hold


@dataclass(frozen=True, slots=True)
class RemoveStrip:
    """An order's pieces go to the tray. An extra is dropped."""

    line: str
    position: int


@dataclass(frozen=True, slots=True)
class PlaceOrder:
    """Puts the order's pieces from the tray on `to_line`, as `MoveStrip` would."""

    reference: str
    item: str
    style: str
    material: str
    to_line: str
    before: int | None = None
    day: dt.date | None = None
    quantity: int | None = None


@dataclass(frozen=True, slots=True)
class FindBestPlace:
    """For all the order's pieces that are neither pinned nor frozen, those in the tray included."""

    reference: str
    item: str
    style: str
    material: str


@dataclass(frozen=True, slots=True)
class SetHours:
    """A row of the plan's own calendar."""

    line: str
    day: dt.date
    shift_hours: Decimal
    workers: Decimal | None = None


OfStrip = MoveStrip | SplitStrip | MergeStrips | PinStrip | HoldStrip | RemoveStrip
OfOrder = PlaceOrder | FindBestPlace
BoardEdit = OfStrip | OfOrder | SetHours
