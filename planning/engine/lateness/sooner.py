"""What must come sooner, or be bought, for an order to have all its cloth on a day."""

import datetime as dt
from collections import Counter
from dataclasses import replace
from decimal import Decimal

from factory.periods import DAY
from factory.records import DatedBook, Supply
from factory.text import gettext as _
from factory.text import short_date
from planning.engine.core.keys import OrderKey
from planning.engine.core.stock import UNIT, Stock, in_units
from planning.engine.lateness.causes import amount_of
from planning.engine.schedule.facts import ScheduleFacts


def cloth_by(facts: ScheduleFacts, free: Stock, key: OrderKey, day: dt.date) -> tuple[DatedBook, list[str]]:
    """The changed book, and the changes in words. `free` is the stock that the other orders leave."""
    # Cloth that is dated the start counts as cut already, which a new delivery is not.
    soonest = facts.horizon.first + DAY if facts.settings.cutting_days else facts.horizon.first
    delivered = max(facts.in_store_by(day), soonest)
    supplies, words = list(facts.book.supplies), []
    for material, usage in facts.needs[key.product].items():
        stock, usable = free.copy(), facts.usable_from(Supply(material, delivered, Decimal(0)))
        stock.move(material, usable, -usage * facts.open_pieces[key])
        later = sorted(
            (s for s in supplies if s.material == material and s.date > delivered), key=lambda s: s.date
        )
        brought = Counter[str]()  # by the supplier's reference
        for supply in later:
            comes = facts.usable_from(supply)
            lowest = min((n for when, n in stock.balances(material) if when < comes), default=0)
            if (amount := min(-lowest, in_units(supply.quantity))) > 0:
                stock.move(material, comes, -amount)
                stock.move(material, usable, amount)
                brought[supply.reference] += amount
                supplies.remove(supply)
                if rest := supply.quantity - Decimal(amount) / UNIT:
                    supplies.append(replace(supply, quantity=rest))
                text = _("Get %(cloth)s by %(day)s instead of %(date)s")
                dates = {"day": short_date(delivered), "date": short_date(supply.date)}
                words.append(text % (dates | {"cloth": amount_of(facts, material, amount)}))
        if (amount := -min(n for _when, n in stock.balances(material))) > 0:
            brought[key.reference] += amount
            text = _("Get another %(cloth)s by %(day)s")
            words.append(text % {"cloth": amount_of(facts, material, amount), "day": short_date(delivered)})
        for reference, amount in brought.items():
            _add(supplies, Supply(material, delivered, Decimal(amount) / UNIT, reference))
    return replace(facts.book, supplies=tuple(supplies)), words


def _add(supplies: list[Supply], new: Supply) -> None:
    """The table has one row for a material, a date and a reference."""
    for n, old in enumerate(supplies):
        if (old.material, old.date, old.reference) == (new.material, new.date, new.reference):
            supplies[n] = replace(old, quantity=old.quantity + new.quantity)
            return
    supplies.append(new)
