"""The demo in the database: the synthetic factory, the schedule that it has worked to, and what it sewed."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import replace
from random import Random

from django.db import transaction
from django.utils.translation import gettext as _

from factory import periods, store
from factory.records import DatedBook, Factory, Output, Shipment
from factory.synthetic.catalogue import rounded
from factory.synthetic.fitting import Fitted
from factory.synthetic.sample import SEED, SHIRT, demo_with_hidden_plan, true_rates
from factory.text import short_date
from planning import plans
from planning.engine.check.checker import check
from planning.engine.check.replay import replay
from planning.engine.core.keys import order_key
from planning.engine.core.plan import Delivery, Plan, Task
from planning.engine.method import Result
from planning.engine.position import Position
from planning.engine.schedule.carrying_on import carry_on
from planning.engine.schedule.facts import ScheduleFacts
from planning.engine.schedule.floor import Floor
from planning.engine.schedule.layout import merged
from planning.engine.schedule.tables import by_line, plan_of


@transaction.atomic
def load(today: dt.date) -> None:
    """The schedule stays a draft, so that a first Generate is free to do better."""
    fitted = demo_with_hidden_plan(today)
    start = fitted.factory.settings.quarter_start
    lines = _sequences(fitted)
    factory = _with_dates_that_fit(fitted.factory, lines)
    book = Position(factory, start).book()
    facts = ScheduleFacts(book)
    plan = plan_of(facts, lines)
    factory = replace(factory, output=(*factory.output, *_output(book, plan, today)))
    store.save_factory(replace(factory, shipments=tuple(_shipments(factory, today))))
    name = _("Schedule from %(day)s") % {"day": short_date(start)}
    source = store.load_factory().for_schedule(start)
    plans.store_result(book, Result(plan, check(facts, plan), "schedule", 0), None, name=name, source=source)


def _sequences(fitted: Fitted) -> dict[str, list[Task]]:
    """Those of the plan that the factory was made to fit. The search would first have to be compiled."""
    factory = fitted.factory
    facts = ScheduleFacts(Position(factory, factory.settings.quarter_start).book())
    hidden = Plan(
        days=tuple(Task(row.date, row.line, row.style, row.material, row.quantity) for row in fitted.days),
        deliveries=tuple(
            Delivery(
                month, order.reference, order.customer, order.product.style, order.product.material, pieces
            )
            for order in fitted.bookings
            for month, pieces in zip(factory.for_quarter().months, order.pieces, strict=True)
            if pieces
        ),
    )
    floor = Floor(
        facts, replace(carry_on(facts, hidden, facts.horizon.last), open_from=facts.horizon.first), {}
    )
    floor.add_what_fits()
    return floor.days()


def _with_dates_that_fit(factory: Factory, lines: dict[str, list[Task]]) -> Factory:
    """As far as the quarter allows. The linen order is meant to be late."""
    last = factory.for_quarter().horizon.last
    ready = {
        row.order: row.ready for row in plan_of(ScheduleFacts(factory.for_schedule()), lines).completions
    }
    orders = (
        replace(order, due=min(max(order.due, periods.week_of(day + dt.timedelta(8), "Fri")), last))
        if order.due and (day := ready[order_key(order)]) and order.style != SHIRT.code
        else order
        for order in factory.orders
    )
    return replace(factory, orders=tuple(orders))


def _output(book: DatedBook, plan: Plan, today: dt.date) -> Iterator[Output]:
    """The lines keep to the schedule's sequences, at their true rates."""
    facts, rng = ScheduleFacts(replace(book, rates=true_rates(book))), Random(SEED)
    for line, tasks in by_line(carry_on(facts, plan, today).frozen).items():
        rows: dict[Task, tuple[int, float]] = {}  # a line may come back to an order on the same day
        for task, (_changeover, hours) in zip(
            own := merged(tasks), replay(facts, line, own).hours, strict=True
        ):
            pieces, before = rows.get(key := replace(task, quantity=0), (0, 0.0))
            rows[key] = pieces + task.quantity, before + float(hours) * rng.lognormvariate(0, 0.06)
        for key, (pieces, spent) in rows.items():
            yield Output(key.date, line, key.style, key.material, pieces, rounded(spent, 1), key.reference)


def _shipments(factory: Factory, today: dt.date) -> Iterator[Shipment]:
    """An order that is sewn leaves on the next Friday."""
    for key, account in Position(factory, today).orders.accounts.items():
        if not account.open:
            friday = periods.week_of(max(part.day for part in account.pieces) + dt.timedelta(7), "Fri")
            if friday < today:
                yield Shipment(friday, key.reference, *key.product, account.order.quantity)
