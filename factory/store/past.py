"""What a change of today's figures must leave behind, so that earlier output keeps its meaning."""

import datetime as dt
from collections import defaultdict
from dataclasses import replace
from decimal import Decimal

from django.db import connection
from django.db.models import Exists, F, Max, OuterRef, Value

from factory.models import DoneNote, Order, Output
from factory.records import ZERO, Factory, PastUsage
from factory.store import reading

Usages = dict[tuple[str, str, str], Decimal]  # by style, material and component


def _first_unrecorded_day() -> dt.date:
    last = Output.objects.aggregate(last=Max("date"))["last"]
    return max(reading.today(), last + dt.timedelta(1) if last else dt.date.min)


def usages_in_use() -> Usages:
    """Of the products that have output."""
    rows = Output.objects.filter(quantity__gt=0).values_list("style__code", "material__code").distinct()
    sewn = defaultdict(list)
    for style, material in rows:
        sewn[style].append(material or "")
    usages: Usages = defaultdict(Decimal)
    for product in reading.load_table("products") if sewn else ():
        if product.material in sewn[product.style]:
            usages[product.style, product.material, product.material] += product.usage
    for row in reading.load_table("components") if sewn else ():
        for material in sewn[row.style]:
            if row.material in ("", material):
                usages[row.style, material, row.component] += row.usage
    return usages


def ended_usages(before: Usages) -> list[PastUsage]:
    """Those that have just changed. A usage that is given for the first time holds for the past too."""
    if not before:
        return []
    now, day = usages_in_use(), _first_unrecorded_day()
    noted = {(r.style, r.material, r.component) for r in reading.load_table("usages") if r.before >= day}
    return [
        PastUsage(*key, day, usage)
        for key, usage in before.items()
        if usage and usage != now.get(key, ZERO) and key not in noted
    ]


def note_done() -> None:
    """A value that comes back, as after an undo, keeps its first day."""
    noted = DoneNote.objects.filter(order=OuterRef("id"), done=OuterRef("done"))
    new = Order.objects.filter(~Exists(noted), done__gt=0).order_by()
    if not new.exists():
        return
    select, values = new.values_list("id", "done", Value(_first_unrecorded_day())).query.sql_with_params()
    with connection.cursor() as cursor:  # `bulk_create` would take a tenth of a large import's time
        cursor.execute(f"INSERT INTO {DoneNote._meta.db_table} (order_id, done, day) {select}", values)


def with_days_of_done(factory: Factory, today: dt.date) -> Factory:
    """Where `done_on` is empty, `done` is as of the day on which it was stored.

    Output dated after today shows that the records do not follow the clock, which then tells nothing.
    """
    if not any(order.done for order in factory.orders) or any(row.date > today for row in factory.output):
        return factory
    names = ("order__reference", "order__item", "order__style__code", "order__material__code")
    notes = DoneNote.objects.filter(done=F("order__done")).values_list(*names, "day")
    days = {(reference, item, style, material or ""): day for reference, item, style, material, day in notes}
    orders = (
        replace(order, done_on=days.get((order.reference, order.item, order.style, order.material)))
        if order.done and not order.done_on
        else order
        for order in factory.orders
    )
    return replace(factory, orders=tuple(orders))
