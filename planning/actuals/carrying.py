"""Stores the orders that carry a quarter's unfinished work into the next."""

from accounts.models import User
from factory import store
from factory.store.queries import with_key
from factory.tables.spec import TABLES
from planning.actuals.situation import Situation
from planning.engine.core.keys import order_key
from planning.engine.replan.carry import Carried, carry


def preview(now: Situation) -> list[Carried]:
    return carry(store.load_factory(), now.quarter, now.standing, now.day)


def apply(now: Situation, user: User | None) -> list[Carried]:
    """An order that is no longer needed is deleted, or set to 0 if something was shipped for it."""
    carried = preview(now)
    with store.locked():
        store.upsert({"orders": [row.order for row in carried]}, user)
        for order in (row.order for row in carried if not row.order.quantity):
            stored = with_key(TABLES["orders"], order_key(order)._asdict())
            if not store.uses("orders", stored):
                store.delete("orders", stored)
    return carried
