"""The fields of an enquiry, for the page, the API and the command alike."""

from typing import Any

from factory.tables.spec import MOST_PIECES, Column, Kind
from factory.text import gettext_noop as _


def _optional(name: str, kind: Kind, label: str, help: str, **limits: Any) -> Column:
    return Column(
        name, kind, label, help, required=False, default="" if kind is Kind.CODE else None, **limits
    )


# fmt: off
COLUMNS = {column.name: column for column in (
    _optional("style", Kind.CODE, _("Style"), _("Its code. For a new style, give the SMV as well")),
    Column("quantity", Kind.WHOLE, _("Pieces"), _("To be delivered"), most=MOST_PIECES, positive=True),
    _optional("material", Kind.CODE, _("Material"), _("If it is sewn from one of your materials")),
    _optional("cloth", Kind.DATE, _("Cloth comes on"),
              _("All its cloth and trims. If left empty, it takes what other orders leave free")),
    _optional("wanted", Kind.DATE, _("Wanted by"), _("If the buyer has a date in mind")),
    _optional("minutes", Kind.NUMBER, _("SMV"), _("Minutes a piece, of a style that is not in your data"),
              most=100_000, positive=True),
    _optional("shop", Kind.CODE, _("Shop"), _("That would sew the new style")),
    _optional("earliest", Kind.DATE, _("Not sewn before"), _("Such as the day its sample is approved")),
    _optional("customer", Kind.CODE, _("Customer"), _("Its code, for the booking")),
    _optional("reference", Kind.CODE, _("Reference"), _("If left empty, the next ENQ number")),
)}
# fmt: on
