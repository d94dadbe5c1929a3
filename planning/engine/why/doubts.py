"""Data that is valid but looks wrong. Plain arithmetic, so it can be shown before any plan is made."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from statistics import median, median_low

from quicktions import Fraction

from factory.records import Quarter
from factory.text import figure, month_name
from factory.text import gettext as _
from planning.engine.check.wording import money, name_of, product_name
from planning.engine.core.keys import ProductKey, product_key
from planning.engine.core.stock import UNIT
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.why.naming import names

FAR = 2  # a rate this many times above or below its norm
ODD = 5  # a price, a usage or a fund this many times above or below its fellows
FEW = 10  # pieces: a threshold that so few reach was meant for another currency


@dataclass(frozen=True, slots=True)
class Doubt:
    table: str  # where to look
    message: str


def doubts(quarter: Quarter | QuarterFacts) -> list[Doubt]:
    """Those that will cost orders come first."""
    facts = quarter if isinstance(quarter, QuarterFacts) else QuarterFacts(quarter)
    checks = (
        ("supplies", _short_cloth),
        ("rates", _no_line),
        ("funds", _short_hours),
        ("pins", _pins_beyond_orders),
        ("settings", _low_thresholds),
        ("funds", _odd_funds),
        ("products", _odd_products),
        ("rates", _far_rates),
    )
    return [Doubt(table, message) for table, find in checks for message in find(facts)]


def cloth_needed(facts: QuarterFacts) -> dict[str, Fraction]:
    need = facts.needs.of(facts.to_sew.items())
    return defaultdict(Fraction, {material: Fraction(amount, UNIT) for material, amount in need.items()})


def cloth_in_time(facts: QuarterFacts, material: str) -> Fraction:
    """What is there by the last day on which anything can be sewn."""
    last = max((day for days in facts.days.values() for day in days), default=None)
    return facts.cloth_by(material, last) if last else Fraction(0)


def cloth_shortage(facts: QuarterFacts, material: str, need: Fraction) -> str:
    free = cloth_in_time(facts, material)
    if free:
        text = _(
            "The orders need %(need)s %(unit)s of %(material)s, but only %(free)s %(unit)s arrives in time."
        )
    else:
        text = _("The orders need %(need)s %(unit)s of %(material)s, but none arrives in time.")
    row = facts.materials[material]
    return text % {
        "need": figure(need, 1),
        "free": figure(free, 1),
        "unit": row.unit,
        "material": row.name or material,
    }


def _short_cloth(facts: QuarterFacts) -> Iterator[str]:
    for material, need in cloth_needed(facts).items() if any(facts.days.values()) else ():
        if cloth_in_time(facts, material) < need:
            yield cloth_shortage(facts, material, need)


def _no_line(facts: QuarterFacts) -> Iterator[str]:
    for style, material in facts.to_sew:
        if not facts.lines_for(style, material):
            product = product_name(facts, style, material)
            yield _("%(product)s is ordered, but no line may sew it.") % {"product": product}


def _short_hours(facts: QuarterFacts) -> Iterator[str]:
    """Even with every product on its fastest line."""
    need: dict[str, Fraction] = defaultdict(Fraction)
    able = defaultdict(set)
    for (style, material), pieces in facts.to_sew.items():
        if lines := facts.lines_for(style, material):
            shop = facts.styles[style].shop
            need[shop] += pieces * min(facts.hours_a_piece[line, style] for line in lines)
            able[shop].update(lines)
    for shop, hours in need.items():
        if hours > (fund := sum(facts.fund[line, month] for line in able[shop] for month in facts.months)):
            text = _("The orders need at least %(need)s h, but the lines have %(fund)s h.")
            yield (f"{shop}: " if shop else "") + text % {"need": figure(hours), "fund": figure(fund)}


def _pins_beyond_orders(facts: QuarterFacts) -> Iterator[str]:
    pinned: dict[ProductKey, int] = defaultdict(int)
    for pin in facts.quarter.pins:
        product = product_key(pin)
        before = pinned[product]
        pinned[product] += 0 if pin.line else pin.quantity
        if before <= facts.to_sew[product] < pinned[product]:
            text = _("More %(style)s in %(material)s are pinned than the %(ordered)s ordered.")
            yield text % (names(facts, pin) | {"ordered": figure(facts.to_sew[product])})


def _low_thresholds(facts: QuarterFacts) -> Iterator[str]:
    settings = facts.settings
    least = min(settings.half_threshold, settings.thirds_threshold)
    prices = [p for key, p in facts.whole_price.of.items() if p and facts.orders[key].customer]
    if prices and 0 < least < FEW * (usual := Fraction(median_low(prices), facts.whole_price.in_one)):
        text = _(
            "The milestone thresholds do not suit the prices: they begin at %(least)s, and one piece sells "
            "for about %(price)s. So even tiny orders must be delivered in parts. Raise both thresholds."
        )
        yield text % {"least": money(facts, least), "price": money(facts, usual)}


def _odd_funds(facts: QuarterFacts) -> Iterator[str]:
    given = {(fund.line, fund.month): fund.hours for fund in facts.quarter.funds}
    months = [month for month in facts.months if facts.days[month]]
    empty = [month for month in months if not any(facts.fund[line, month] for line in facts.lines)]
    for month in empty:
        yield _("No line has any hours in %(month)s.") % {"month": month_name(month)}
    for line in facts.lines:
        for month in months:
            others = [given.get((line, other), 0) for other in facts.months if other != month]
            words = {"line": name_of(facts.lines, line), "month": month_name(month)}
            if (line, month) not in given and month not in empty and not facts.fund[line, month]:
                yield _("%(line)s has no hours in %(month)s, so it sews nothing then.") % words
            elif min(others) and given.get((line, month), 0) > ODD * max(others):
                text = _("%(line)s has %(hours)s h in %(month)s, far more than in its other months.")
                yield text % (words | {"hours": figure(given[line, month])})


def _odd_products(facts: QuarterFacts) -> Iterator[str]:
    """Compared with the same style in its other materials."""
    by_style = defaultdict(list)
    for product in facts.quarter.products:
        by_style[product.style].append(product)
    texts = {
        "price": _(
            "%(style)s in %(material)s has a price of %(value)s; in other materials it is about %(usual)s."
        ),
        "usage": _("%(style)s in %(material)s takes %(value)s %(unit)s; in other materials about %(usual)s."),
    }
    for product in facts.quarter.products:
        if (product.style, product.material) not in facts.to_sew:
            continue
        words = names(facts, product)
        if not any(tier.price for tier in facts.tiers[product_key(product)]):
            yield _("%(style)s in %(material)s has no price, so it is the first to be left out.") % words
        if not product.usage:
            yield _("%(style)s in %(material)s takes no cloth at all.") % words
        unit = facts.materials[product.material].unit
        fellows = [other for other in by_style[product.style] if facts.materials[other.material].unit == unit]
        for column, text in texts.items() if len(fellows) > 2 else ():
            value, usual = getattr(product, column), median(getattr(other, column) for other in fellows)
            if value and usual and not usual / ODD < value < usual * ODD:
                yield text % (words | {"value": figure(value, 2), "usual": figure(usual, 2)})


def _far_rates(facts: QuarterFacts) -> Iterator[str]:
    """Where most rates are far from their norms, the norms are at fault, and one sentence says so."""
    ordered = {style for style, _material in facts.to_sew}
    rates = [rate for rate in facts.quarter.rates if rate.style in ordered]
    ratio = {rate: rate.minutes / facts.styles[rate.style].minutes for rate in rates}
    far = [rate for rate in rates if max(ratio[rate], 1 / ratio[rate]) >= FAR]
    if len(far) > max(len(rates) / 2, 5):
        text = _("%(far)s of %(all)s rates are far from their norms, typically %(times)s times the norm.")
        yield text % {"far": len(far), "all": len(rates), "times": figure(median(ratio[r] for r in far), 2)}
        return
    for rate in far:
        text = _("%(line)s takes %(minutes)s minutes for %(style)s, whose norm is %(norm)s.")
        minutes = {"minutes": figure(rate.minutes, 1), "norm": figure(facts.styles[rate.style].minutes, 1)}
        yield text % (names(facts, rate) | minutes)
