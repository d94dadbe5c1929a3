"""What is wrong with the input, and where."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from factory.text import gettext as _


@dataclass(frozen=True, slots=True)
class Fault:
    message: str
    table: str = ""
    row: int | None = None  # as a spreadsheet numbers it
    column: str = ""
    sheet: str = ""  # the file or sheet, as its author named it
    cell: str = ""  # `E7`
    option: str = ""  # a sentence on the command-line option that would mend it

    @property
    def place(self) -> str:
        parts = [f"{self.table} ({self.sheet})" if self.table and self.sheet else self.table or self.sheet]
        if self.row is not None:
            parts.append(_("row %(row)s") % {"row": self.row})
        if self.column:
            parts.append(_("column %(column)s") % {"column": self.column})
        place = ", ".join(part for part in parts if part)
        return f"{place} ({self.cell})" if self.cell else place

    def saying(self, message: str) -> "Fault":
        """Another message about the same place."""
        return replace(self, message=message)

    def __str__(self) -> str:
        return (f"{self.place}: " if self.place else "") + f"{self.message} {self.option}".rstrip()


class BadInput(Exception):
    """The input was refused, and nothing was changed."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class BadValue(ValueError):
    """Why one value was refused. Whoever knows its place makes a `Fault` of it."""


def quoted(value: object) -> str:
    """A user's value, short enough for a message."""
    text = str(value)
    return '"' + printable(text if len(text) <= 60 else text[:57] + "...") + '"'


def printable(text: str) -> str:
    """Without characters that a terminal would act on, or a database refuse."""
    return "".join(char if char.isprintable() else " " for char in text)
