"""What a quarter plan does not heed. It is said wherever such a plan is made or shown."""

from factory.records import Quarter
from factory.text import figure
from factory.text import gettext as _


def notes(quarter: Quarter) -> tuple[str, ...]:
    settings, orders = quarter.settings, quarter.orders
    ordered = {order.style for order in orders}
    styles = [style for style in quarter.styles if style.code in ordered]
    found = []
    if dated := sum(order.due is not None for order in orders):
        text = _(
            "A quarter plan does not keep due dates, so an order may be sewn after its day. "
            "What it calls late is a missed milestone, not a missed date. "
            "Orders with a due date: %(count)s. To keep their days, make a schedule."
        )
        found.append(text % {"count": figure(dated)})
    if any(o.earliest or (o.due and settings.early_days is not None) for o in orders):
        found.append(_("A quarter plan may sew an order before its earliest day."))
    if any(style.curve or settings.curve or style.setup_hours or settings.setup_hours for style in styles):
        found.append(_("A quarter plan allows no time for learning curves and setup hours."))
    if quarter.orders_before:
        text = _("Open orders of earlier quarters are not in this plan: %(count)s.")
        found.append(text % {"count": figure(quarter.orders_before)})
    if quarter.orders_after:
        text = _("Orders of later quarters are not in this plan: %(count)s.")
        found.append(text % {"count": figure(quarter.orders_after)})
    return tuple(found)
