"""Carrying what a quarter leaves unfinished into the next, as orders of its own."""

import datetime as dt
from dataclasses import dataclass, replace

from factory import periods
from factory.periods import DAY
from factory.records import ZERO, Factory, Order, Quarter
from planning.engine.core.keys import order_key
from planning.engine.position.orders import ORIGIN, carried_reference
from planning.engine.replan.progress import QuarterProgress
from planning.engine.replan.standing import PlanInForce


@dataclass(frozen=True, slots=True)
class Carried:
    order: Order  # as it should be; quantity 0 if an earlier carry made it and it is no longer needed
    was: int  # its quantity now


def carry(factory: Factory, quarter: Quarter, standing: PlanInForce, day: dt.date) -> list[Carried]:
    """What is neither made before `day` nor left in the standing plan. The quarter's own orders stay.

    Each carried order has a key that follows from its origin, so carrying again corrects and never adds.
    """
    end = periods.last_day(quarter.months[-1])
    # Once a later quarter has sewn a product, a shipment of it may be of that quarter's pieces.
    resumed = {(row.style, row.material) for row in factory.output if row.date > end and row.quantity}
    own = tuple(s for s in quarter.shipments if s.date <= end or (s.style, s.material) not in resumed)
    following = periods.quarter_of(end + DAY)

    earlier = {order_key(o): o for o in factory.orders if o.reference.endswith(ORIGIN + quarter.name)}
    wanted = {key: replace(order, quantity=0) for key, order in earlier.items()}
    progress = QuarterProgress(replace(quarter, shipments=own), standing, day)
    for origin, pieces in progress.short.items():
        source = progress.facts.orders[origin]
        key, customer = (
            origin._replace(reference=carried_reference(origin.reference, quarter.name)),
            source.customer,
        )
        # The pieces that are short hold the allowance already.
        new = replace(source, reference=key.reference, quantity=0, quarter=following, done=0, allowance=ZERO)
        new = replace(new, done_on=None)
        order = wanted.get(key, new)
        wanted[key] = replace(order, customer=customer, quantity=order.quantity + pieces)
    return [Carried(wanted[key], earlier[key].quantity if key in earlier else 0) for key in sorted(wanted)]
