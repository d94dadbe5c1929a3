"""From what a planner typed, dragged or clicked to edits."""

import re
from collections.abc import Iterator

from django.http import QueryDict
from django.utils.translation import gettext as _

from planning.engine.core.refusal import Refused
from planning.engine.editing.edits import Edit, MoveBatch, MoveRun, Release, SetQuantity

FIELDS = ("month", "style", "material", "line", "to", "quantity")
_WHOLE = r"(?:[0-9]{1,3}(?:[,\s'][0-9]{3}){1,3}|[0-9]{1,12})"
_SUM = re.compile(rf"{_WHOLE}|=\s*{_WHOLE}(?:\s*[+-]\s*{_WHOLE})*")


def pieces(text: str) -> int:
    """`1,200`, `1 200` or `=1000+200`. An empty cell holds none."""
    text = text.strip()
    if text in ("", "-", "–"):
        return 0
    if not _SUM.fullmatch(text):
        raise Refused(_("“%(text)s” is not a whole number of pieces.") % {"text": text[:40]})
    return sum(int(term) for term in re.findall(r"[+-]?[0-9]+", re.sub(r"[,\s']", "", text)))


def edits_from(form: QueryDict) -> Iterator[Edit]:
    """A form repeats its fields for each edit. A field that it leaves out is empty."""
    columns = [form.getlist(name) for name in FIELDS]
    count = max(1, *map(len, columns))
    if any(len(column) not in (0, count) for column in columns):
        raise Refused(_("The form is incomplete. Reload the page."))
    for month, style, material, line, to, quantity in zip(*(c or [""] * count for c in columns), strict=True):
        part = pieces(quantity) if quantity.strip() else None
        match form.get("do"):
            case "set":
                yield SetQuantity(month, style, material, part or 0)
            case "move":
                yield MoveBatch(month, style, material, to, part)
            case "move-run":
                yield MoveRun(month, style, material, line, to, part)
            case "release":
                yield Release(month, style, material, line)
            case _:
                raise Refused(_("The form is incomplete. Reload the page."))


def revision_from(form: QueryDict) -> int:
    """A form without one has seen no revision, so it overwrites nobody's work."""
    text = form.get("revision", "")
    return int(text) if re.fullmatch(r"[0-9]{1,9}", text) else 0
