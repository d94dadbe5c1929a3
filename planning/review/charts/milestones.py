"""Each customer's deliveries against its milestones."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

from django.utils.translation import gettext as _
from quicktions import Fraction

from factory import formats
from factory.listing import Column, Table
from factory.records import Customer, Material, Style
from factory.text import Number
from planning.engine.check.verdict import Kind
from planning.engine.core.keys import OrderKey
from planning.review.charts import svg
from planning.review.charts.load import Gauge
from planning.review.work import Work


class Scope(NamedTuple):
    """A customer's orders: all, those of a style, or those of a product."""

    customer: str
    style: str = ""
    material: str = ""


@dataclass(frozen=True)
class DeliveredValue:
    """The value of a customer's orders (all, of a style or of a product) by the end of each month."""

    customer: Customer
    style: Style | None
    material: Material | None
    ordered: Fraction
    delivered: Sequence[Fraction]
    due: Sequence[Fraction | None]
    missed: int  # milestones, those of its styles and products included

    def gauges(self) -> Iterable[Gauge]:
        for delivered, due in zip(self.delivered, self.due, strict=True):
            short = max((due or 0) - delivered, Fraction(0))
            words = {
                "got": formats.money(delivered),
                "due": formats.money(due),
                "short": formats.money(short),
            }
            detail = words["got"]
            if due is not None:
                detail = (
                    _("%(short)s short of %(due)s") if short else _("%(got)s, with %(due)s due")
                ) % words
            parts: dict[str, Number] = {"ordered": delivered, "over": short}
            bar = svg.bar(detail, max(self.ordered, delivered), parts, due)
            percent = formats.percent(100 * delivered / self.ordered if self.ordered else None)
            yield Gauge(bar, percent, detail, "bad" if short else "")


class MilestoneChart:
    def __init__(self, work: Work) -> None:
        self.work = work
        facts = work.stored.facts()
        self.orders: dict[Scope, list[OrderKey]] = defaultdict(list)
        for key, order in facts.orders.items():
            self.orders[Scope(order.customer)].append(key)
        self.due: dict[tuple[Scope, str], Fraction] = {}
        for milestone in facts.milestones:
            scope = Scope(milestone.customer, milestone.style, milestone.material)
            self.orders[scope] = list(milestone.orders)
            self.due[scope, milestone.month] = milestone.due
        self.missed: Counter[Scope] = Counter()
        for p in work.stored.problems():
            if p.kind == Kind.LATE:
                self.missed.update({Scope(p.customer), Scope(p.customer, p.style, p.material)})

    def scopes(self, customer: str = "") -> list[Scope]:
        """All customers, late ones and those with milestones first; or one with its styles and products."""
        if customer:
            return sorted(scope for scope in self.orders if scope.customer == customer)
        bound = {scope for scope, _month in self.due}
        names = self.work.stored.facts().customers
        wholes = (scope for scope in self.orders if not scope.style)
        return sorted(wholes, key=lambda s: (not self.missed[s], s not in bound, names[s.customer].name))

    def progress(self, scope: Scope) -> DeliveredValue:
        work, facts = self.work, self.work.stored.facts()
        keys = self.orders[scope]
        by_month = (
            facts.value_of({key: work.delivered[key, month] for key in keys}, keys) for month in work.months
        )
        done = facts.value_of({key: facts.orders[key].done for key in keys}, keys)
        return DeliveredValue(
            customer=facts.customers[scope.customer],
            style=facts.styles.get(scope.style),
            material=facts.materials.get(scope.material),
            ordered=facts.value_of({key: facts.orders[key].with_allowance for key in keys}, keys),
            delivered=[done + value for value in accumulate(by_month)],
            due=[self.due.get((scope, month)) for month in work.months],
            missed=self.missed[scope],
        )

    def table(self, customer: str = "") -> Table:
        columns = [
            *(Column(label, "named") for label in (_("Customer"), _("Style"), _("Material"))),
            Column(_("By the end of"), "month"),
            *(Column(label, "money") for label in (_("Ordered"), _("Delivered"), _("Due"), _("Short"))),
        ]
        rows = [
            (p.customer, p.style, p.material, month, p.ordered, got, due, max((due or 0) - got, 0) or None)
            for p in (
                self.progress(scope) for scope in sorted(self.orders) if customer in ("", scope.customer)
            )
            for month, got, due in zip(self.work.months, p.delivered, p.due, strict=True)
        ]
        return Table(_("Milestones"), columns, rows)
