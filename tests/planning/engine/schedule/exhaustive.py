"""Every schedule of a book of a few pieces, piece by piece. It shares no timing with the engine."""

import random
from collections import Counter
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from factory import records as r
from factory.periods import WEEKDAYS
from planning.engine.core.plan import Task
from planning.engine.schedule.facts import ScheduleFacts

START = date(2027, 1, 4)  # a Monday


class Outcome(NamedTuple):
    unplanned: int
    late_piece_days: Fraction
    line_hours: Fraction
    ready: dict  # the day on which each order is ready, if all of it is planned
    lines: dict  # each line's tasks, of one piece each

    @property
    def goals(self):
        return self[:3]


def goals_of(result):
    score = result.verdict.score
    return score.unplanned_pieces, score.late_piece_days, score.line_hours


def best(book, **how):
    """The least unplanned, then the least late, then the fewest hours."""
    return min(outcomes(book, **how), key=lambda outcome: outcome.goals)


def outcomes(book, *, ahead_of_cloth=True, extras=False):
    """The schedules that leave least unplanned, each with no needless wait. Keep to six pieces or so.

    The rules let a piece be begun before its cloth comes, if it is finished after. The search never does so,
    and `ahead_of_cloth=False` holds this one to the same. Pins are not known.
    """
    facts = ScheduleFacts(book)
    wanted = {key: n for key, n in facts.open_pieces.items() if n}
    if extras:
        wanted |= {Task(START, "", *product, 1).order: n for product, n in facts.demand.items()}
    keys, lines = list(wanted), [_Line(facts, code, list(wanted), ahead_of_cloth) for code in facts.lines]
    cloth_day = cache(lambda n, taken: _cloth_day(facts, keys, n, taken))
    # A state is a sequence of (order, day) for each line. Pieces are added in every order, since that decides
    # which of them get the early cloth.
    levels = [{((),) * len(lines)}]
    while levels[-1]:
        levels.append(set())
        for state in levels[-2]:
            taken = tuple(sorted(piece for sequence in state for piece in sequence))
            count = Counter(n for n, _ in taken)
            for n, key in enumerate(keys):
                if count[n] < wanted[key] and (first := cloth_day(n, taken)) is not None:
                    for at, line in enumerate(lines):
                        if longer := line.with_piece(state[at], n, first):
                            levels[-1].add((*state[:at], longer, *state[at + 1 :]))
    sewn = {s: sum(bool(keys[n].reference) for own in s for n, _ in own) for level in levels for s in level}
    for pieces in range(max(sewn.values()), -1, -1):
        states = sorted(s for s, count in sewn.items() if count == pieces and _shares_hold(facts, keys, s))
        if states:
            return [_outcome(facts, keys, lines, state, pieces) for state in states]
    raise AssertionError("the empty schedule breaks no rule")


class _Line:
    def __init__(self, facts, code, keys, ahead_of_cloth):
        self.facts, self.code, self.keys, self.ahead_of_cloth = facts, code, keys, ahead_of_cloth
        self.calendar, self.usual_day = facts.capacity.of_line(code), facts.capacity.usual_day(code)
        record = facts.lines[code]
        family = facts.family(record.running) if record.running else None
        # By sequence: the moment that it ends, the family, the hours along its curve, and the line hours.
        self.after = {(): (Fraction(0), family, Fraction(record.running_days) * self.usual_day, Fraction(0))}
        self.with_piece = cache(self._with_piece)

    def _with_piece(self, sequence, n, cloth_day):
        facts, key, calendar = self.facts, self.keys[n], self.calendar
        if not facts.may_sew(self.code, *key.product):
            return None
        now, family, practice, hours = self.after[sequence]
        if family != facts.family(key.style):
            family = facts.family(key.style)
            practice = facts.experience.get((self.code, key.style), 0) * self.usual_day
            changeover = facts.setup_hours(key.style) * facts.capacity.crew(self.code)
            now, hours = now + changeover, hours + changeover
        spent = self._piece_hours(key.style, practice)
        day = max(cloth_day, sequence[-1][1] if sequence else 0)
        cloth = calendar.before(day) - (spent if self.ahead_of_cloth else 0)
        end = max(now, cloth, calendar.before(facts.horizon.number(facts.earliest(key)))) + spent
        if end > calendar.total or calendar.before(day) == calendar.total:
            return None
        while calendar.before(day + 1) < end or not calendar.on(day):
            day += 1
        longer = (*sequence, (n, day))
        state = end, family, practice + spent, hours + (spent if key.reference else 0)
        self.after[longer] = min(self.after.get(longer, state), state)
        return longer

    def _piece_hours(self, style, practice):
        work, at, curve = self.facts.hours_a_piece[self.code, style], practice, self.facts.curve(style)
        for day, pace in enumerate(curve[:-1], 1):
            step = min(max(day * self.usual_day - at, 0), work / pace)
            at, work = at + step, work - step * pace
        return at + work / curve[-1] - practice


def _cloth_day(facts, keys, n, taken):
    """The first day on which one more piece leaves no day short, or None."""
    stock = facts.stock.copy()
    for other, day in taken:
        stock.take(keys[other].product, facts.horizon.day(day), 1)
    arrivals = stock.piece_arrivals(keys[n].product, 1, facts.horizon.first)
    return facts.horizon.number(arrivals[0][0]) if arrivals else None


def _shares_hold(facts, keys, state):
    for n, key in enumerate(keys):
        shares = [pieces for sequence in state if (pieces := sum(own == n for own, _ in sequence))]
        split = key.reference and len(shares) > 1
        if split and (len(shares) > facts.max_lines(key.style) or min(shares) < facts.least_share(key)):
            return False
    return True


def _outcome(facts, keys, lines, state, pieces):
    sewn = sorted(piece for sequence in state for piece in sequence if keys[piece[0]].reference)
    count = Counter(keys[n] for n, _ in sewn)
    ready = {keys[n]: facts.ready(keys[n].style, facts.horizon.day(day)) for n, day in dict(sewn).items()}
    tasks = {
        line.code: [
            Task(facts.horizon.day(day), line.code, *keys[n].product, 1, keys[n].reference, keys[n].item)
            for n, day in sequence
        ]
        for line, sequence in zip(lines, state, strict=True)
    }
    return Outcome(
        sum(facts.open_pieces.values()) - pieces,
        sum(
            facts.late_day_price(k) * (day - facts.due(k)).days
            for k, day in ready.items()
            if day > facts.due(k)
        ),
        sum(line.after[sequence][3] for line, sequence in zip(lines, state, strict=True)),
        {key: day for key, day in ready.items() if count[key] == facts.open_pieces[key]},
        tasks,
    )


def tiny_book(seed, *, pieces=5, scarce=False, extras=False):
    """One or two lines, on which a piece takes most of a day. Each order has a cloth of its own.

    With `scarce`, orders share their cloth, which may run out, and so may a line's hours.
    """
    rng = random.Random(seed)

    def one_of(*figures):
        return Decimal(rng.choice(figures))

    def day(last):
        return START + timedelta(rng.randint(0, last))

    styles = [
        r.Style(
            f"S{n}",
            "",
            one_of(120, 300, 480, 700),
            family=rng.choice(("", "", "F")),
            curve=rng.choice(("", "", "slow", "odd")),
            setup_hours=rng.choice((None, None, Decimal(0), Decimal(5))),
            finishing_days=rng.choice((None, None, 2)),
        )
        for n in range(3)
    ]
    lines = [
        r.Line(
            f"L{n}",
            "",
            workers=None if scarce and rng.random() < 0.2 else one_of(1, 1, 2),
            efficiency=one_of(100, 80, 50),
            running=rng.choice(("", "S0", "S1")),
            running_days=one_of(0, 1, 9),
        )
        for n in range(rng.choice((1, 2, 2)))
    ]
    orders, supplies = [], []
    while left := pieces - sum(order.quantity for order in orders):
        cloth, quantity = f"M{rng.randint(0, 1) if scarce else len(orders)}", rng.randint(1, min(left, 3))
        orders.append(
            r.Order(
                *(f"O{len(orders)}", "", rng.choice(styles).code, cloth, quantity),
                due=day(8) - timedelta(1),
                earliest=rng.choice((None, None, day(4))),
                weight=one_of(1, 1, 3, "0.5"),
            )
        )
        supplies += [r.Supply(cloth, rng.choice((START, START, day(5))), Decimal(1)) for _ in range(quantity)]
    products = sorted({(order.style, order.material) for order in orders})
    sold = [rng.choice(products)[0]] if extras else []
    curves = {"slow": (40, 70, 100), "odd": rng.choice(((60, 130), (150, 80), (50, 120, 90)))}
    return r.Factory(
        r.Settings(
            START,
            start=START,
            min_run=rng.choice((0, 1, 2, 500)),
            max_lines=rng.choice((1, 2, 3)),
            setup_hours=one_of(0, 2),
            cutting_days=rng.choice((0, 0, 1)),
            early_days=rng.choice((None, None, 3)),
            work_days=rng.choice((WEEKDAYS[:5], WEEKDAYS)),
        ),
        materials=tuple(r.Material(code, "") for code in ["X", *sorted({o.material for o in orders})]),
        styles=tuple(styles),
        lines=tuple(lines),
        funds=tuple(r.Fund(line.code, "2027-01", one_of(21, 42)) for line in lines if not line.workers),
        orders=tuple(orders),
        products=(
            *(r.Product(*key, Decimal(1), one_of(1, 1, 2) if scarce else Decimal(1)) for key in products),
            *(r.Product(style, "X", Decimal(1), Decimal(0), Decimal(1)) for style in sold),
        ),
        demand=tuple(r.Demand(style, "X", 1) for style in sold),
        supplies=tuple(supplies),
        bans=tuple(r.Ban(line.code, orders[0].material) for line in lines if rng.random() < 0.1),
        calendar=tuple(
            r.CalendarDay(ln.code, day(6), one_of(0, 4, 12)) for ln in lines if rng.random() < 0.4
        ),
        curves=tuple(
            r.CurvePoint(name, n, Decimal(percent))
            for name, percents in curves.items()
            for n, percent in enumerate(percents, 1)
        ),
        experience=tuple(
            r.Experience(line.code, style.code, one_of("0.5", 1, 9))
            for line in lines
            for style in styles
            if rng.random() < 0.2
        ),
    ).for_schedule()
