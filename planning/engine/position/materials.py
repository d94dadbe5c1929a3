"""What is in store of each cloth and component, from its last count on."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import islice
from typing import NamedTuple

from factory.records import ZERO, Factory, Output, PastUsage, StockCount, Supply
from planning.engine.core.keys import ProductKey, product_key
from planning.engine.core.stock import UNIT, Needs, Stock, in_units

COUNTED = "Stock count"  # the reference of the supply that stands for a count


class Consumption(NamedTuple):
    work: Output  # with no line: pieces that were shipped, and that no output shows
    usage: Decimal

    @property
    def amount(self) -> Decimal:
        return self.usage * self.work.quantity


@dataclass
class MaterialAccount:
    code: str
    since: dt.date  # earlier output took cloth of which the tables know nothing
    count: StockCount | None = None
    received: list[Supply] = field(default_factory=list)
    coming: list[Supply] = field(default_factory=list)
    uses: list[Consumption] = field(default_factory=list)

    @property
    def used(self) -> Decimal:
        return sum((use.amount for use in self.uses), ZERO)

    @property
    def in_store(self) -> Decimal:
        """Below zero if more was used than has come."""
        counted = self.count.quantity if self.count else ZERO
        return counted + sum(supply.quantity for supply in self.received) - self.used

    @property
    def supplies(self) -> list[Supply]:
        counted = [Supply(self.code, self.count.date, self.count.quantity, COUNTED)] if self.count else []
        return [*counted, *self.received, *self.coming]

    def left(self) -> Iterator[tuple[Supply, Decimal]]:
        """The oldest cloth was used first. What was used beyond the store is taken from the next supply."""
        used = self.used
        for supply in self.supplies:
            taken = min(used, supply.quantity)
            used -= taken
            yield supply, supply.quantity - taken


class MaterialLedger:
    """`work` is what was sewn before `day`. From `opening` on, all of it took its cloth from the supplies."""

    def __init__(self, factory: Factory, day: dt.date, opening: dt.date, work: Iterable[Output]) -> None:
        self._all_supplies, self._needs = factory.supplies, Needs(factory)
        self._past: dict[ProductKey, list[PastUsage]] = defaultdict(list)
        for past in sorted(factory.usages, key=lambda past: past.before, reverse=True):
            self._past[product_key(past)].append(past)
        self.accounts = {row.code: MaterialAccount(row.code, opening) for row in factory.materials}
        for count in sorted((row for row in factory.counts if row.date <= day), key=lambda row: row.date):
            self.accounts[count.material] = MaterialAccount(count.material, count.date, count)
        for supply in sorted(factory.supplies, key=lambda supply: supply.date):
            account = self.accounts.setdefault(supply.material, MaterialAccount(supply.material, opening))
            if not account.count:
                account.since = min(account.since, supply.date)
            if supply.date >= account.since:
                (account.received if supply.date <= day else account.coming).append(supply)
        for row in work:
            self._use(row)

    def usages(self, row: Output) -> Mapping[str, Decimal]:
        """What one piece took on that day, of each material that has not been counted since."""
        product = product_key(row)
        usages = {material: Decimal(units) / UNIT for material, units in self._needs[product].items()}
        usages |= {past.component: past.usage for past in self._past[product] if row.date < past.before}
        return {
            m: u for m, u in usages.items() if u and m in self.accounts and row.date >= self.accounts[m].since
        }

    def _use(self, row: Output) -> None:
        for material, usage in self.usages(row).items():
            self.accounts[material].uses.append(Consumption(row, usage))

    def use_what_there_was(self, unrecorded: Iterable[Output]) -> list[Output]:
        """Some line sewed these, and they took cloth as far as there was any. Returns the pieces that did."""
        rows = sorted(unrecorded, key=lambda row: row.date)
        stock, found = Stock(self._needs), []
        for code, account in self.accounts.items() if rows else ():
            stock.move(code, dt.date.min, -in_units(account.used))
            for supply in account.supplies:
                stock.move(code, supply.date, in_units(supply.quantity))
        for row in rows:
            usages = {material: in_units(usage) for material, usage in self.usages(row).items()}
            pieces = min([row.quantity, *(stock.free(m, row.date) // units for m, units in usages.items())])
            if pieces > 0:
                found.append(replace(row, quantity=pieces))
                self._use(found[-1])
                for material, units in usages.items():
                    stock.move(material, dt.date.min, -pieces * units)
        return found

    def supplies_left(self) -> tuple[Supply, ...]:
        """In the order of the table. One that is used up stays only to show how late it came."""
        left = {id(row): rest for account in self.accounts.values() for row, rest in account.left()}
        counted = [
            replace(row, quantity=rest)
            for a in self.accounts.values()
            if a.count
            for row, rest in islice(a.left(), 1)
        ]
        rows = ((row, left.get(id(row), ZERO)) for row in self._all_supplies)
        return (
            *(row for row in counted if row.quantity),
            *(replace(row, quantity=rest) for row, rest in rows if rest or row.promised or not row.quantity),
        )
