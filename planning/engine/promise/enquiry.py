"""What a merchandiser asks for, as rows of the book."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from statistics import median

from factory.records import DatedBook, Order, Rate, Style, Supply
from factory.tables.spec import fold
from factory.tables.validate import did_you_mean
from factory.text import figure, short_date
from factory.text import gettext as _
from planning.engine.core.keys import OrderKey
from planning.engine.core.stock import UNIT
from planning.engine.schedule.facts import ScheduleFacts


class BadEnquiry(ValueError):
    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.field = field


@dataclass(frozen=True)
class Enquiry:
    style: str
    quantity: int
    material: str = ""
    minutes: Decimal | None = None  # the SMV of a style that is not in the book
    shop: str = ""  # of such a style
    cloth: dt.date | None = None  # all that it needs is delivered then; without a date it takes what is free
    earliest: dt.date | None = None
    wanted: dt.date | None = None
    reference: str = "ENQUIRY"
    customer: str = ""

    @property
    def key(self) -> OrderKey:
        return OrderKey(self.reference, "", self.style, self.material)

    def fitted_to(self, book: DatedBook) -> "Enquiry":
        """With its codes spelt as the book spells them. Raises `BadEnquiry`."""
        for field in ("cloth", "earliest", "wanted"):
            if (day := getattr(self, field)) and day > book.horizon.last:
                raise BadEnquiry(
                    field, _("The schedule ends on %(day)s.") % {"day": short_date(book.horizon.last)}
                )
        if self.cloth and self.cloth < book.horizon.first:
            message = _("Give %(day)s or a later day. For cloth that is in your supplies, leave this empty.")
            raise BadEnquiry("cloth", message % {"day": short_date(book.horizon.first)})
        if self.wanted and self.wanted < book.horizon.first:
            raise BadEnquiry(
                "wanted", _("The schedule only starts on %(day)s.") % {"day": short_date(book.horizon.first)}
            )
        if any(fold(order.reference) == fold(self.reference) for order in book.orders):
            raise BadEnquiry(
                "reference", _("There is already an order %(order)s.") % {"order": self.reference}
            )
        return replace(
            self._with_style(book),
            material=_known("material", self.material, [row.code for row in book.materials]),
            customer=_known("customer", self.customer, [row.code for row in book.customers]),
        )

    def _with_style(self, book: DatedBook) -> "Enquiry":
        codes = [style.code for style in book.styles]
        if self.minutes is None:
            if not self.style:
                raise BadEnquiry("style", _("Name a style, or give the SMV of a new one."))
            return replace(self, style=_known("style", self.style, codes))
        style, shops = self.style or self.reference, sorted({line.shop for line in book.lines})
        if fold(style) in map(fold, codes):
            message = _(
                "%(style)s has an SMV already. Leave this one out, or give the new style another code."
            )
            raise BadEnquiry("minutes", message % {"style": style})
        if not self.shop and len(shops) > 1 and "" not in shops:
            raise BadEnquiry("shop", _("Say which shop sews it: %(shops)s.") % {"shops": ", ".join(shops)})
        return replace(self, style=style, shop=_known("shop", self.shop, shops) or min(shops, default=""))

    def added_to(self, book: DatedBook) -> DatedBook:
        """As a provisional order, due on the wanted day or else at the start."""
        if self.minutes is not None:
            rated = {rate.line for rate in book.rates}
            lines = [line.code for line in book.lines if line.shop == self.shop and line.code in rated]
            rates = (Rate(line, self.style, likely_minutes(book, line, self.minutes)) for line in lines)
            style = Style(self.style, self.style, self.minutes, self.shop)
            book = replace(book, styles=(*book.styles, style), rates=(*book.rates, *rates))
        earliest = self.earliest
        if self.cloth:
            facts = ScheduleFacts(book)
            usable = facts.capacity.working_days_after(self.cloth, book.settings.cutting_days)
            earliest = max(usable, earliest or usable)
            supplies = (
                Supply(material, self.cloth, Decimal(usage * self.quantity) / UNIT, self.reference)
                for material, usage in facts.needs[self.key.product].items()
            )
            book = replace(book, supplies=(*book.supplies, *supplies))
        order = Order(self.reference, self.customer, self.style, self.material, self.quantity)
        order = replace(order, due=self.wanted or book.horizon.first, earliest=earliest, status="provisional")
        return replace(book, orders=(*book.orders, order))

    def assumptions(self, facts: ScheduleFacts) -> Iterator[str]:
        """`facts` hold the enquiry."""
        needs = facts.needs[self.key.product]
        if self.minutes is not None:
            text = _(
                "%(style)s is taken as a new style of %(minutes)s minutes that every line of its shop"
                " can sew at its usual efficiency, with the settings’ changeover, curve and finishing days."
            )
            yield text % {"style": self.style, "minutes": figure(self.minutes, 2)}
        if self.cloth and needs:
            text = _("All its %(materials)s is taken to be delivered on %(day)s. Booking adds that delivery.")
            yield text % {"materials": ", ".join(needs), "day": short_date(self.cloth)}
        elif needs:
            text = _("It takes %(materials)s in store or on its way, as far as other orders leave any.")
            yield text % {"materials": ", ".join(needs)}
        if not self.cloth and self.material not in needs:
            yield _("No cloth is counted for it: the date holds only if its cloth is at hand.")


def likely_minutes(book: DatedBook, line: str, norm: Decimal) -> Decimal:
    """For a style that the line has no rate for: the norm, times what its rates usually are of the norm."""
    norms = {style.code: style.minutes for style in book.styles}
    ratios = [rate.minutes / norms[rate.style] for rate in book.rates if rate.line == line]
    ratio = median(ratios) if ratios else 100 / next(row.efficiency for row in book.lines if row.code == line)
    return max(round(norm * ratio, 2), Decimal("0.01"))


def _known(field: str, code: str, codes: list[str]) -> str:
    known = {fold(own): own for own in ("", *codes)}
    if fold(code) in known:
        return known[fold(code)]
    raise BadEnquiry(
        field, _("“%(code)s” is not in the factory’s data.") % {"code": code} + did_you_mean(code, codes)
    )
