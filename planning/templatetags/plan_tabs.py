"""A plan's six tabs, and the pages under each. A new page is one more line in `TABS`."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django import template
from django.urls import reverse
from django.utils.translation import gettext, gettext_noop

from planning.models import StoredPlan

register = template.Library()
_ = gettext_noop


def any_plan(plan: StoredPlan) -> bool:
    return True


def schedules(plan: StoredPlan) -> bool:
    return plan.is_schedule


def quarters(plan: StoredPlan) -> bool:
    return not plan.is_schedule


def replans(plan: StoredPlan) -> bool:
    return hasattr(plan, "replanning")


@dataclass(frozen=True)
class Page:
    route: str  # takes the plan's id
    label: str
    shown_for: Callable[[StoredPlan], bool] = any_plan
    also: tuple[str, ...] = ()  # the routes of pages that are reached from this one, and have no link here


# A tab opens the first of its pages that the plan has.
TABS = {
    _("Overview"): [
        Page("review:overview", _("Summary"), also=("planning:input",)),
        Page("review:problems", _("Problems")),
        Page("advice:bottlenecks", _("Bottlenecks")),
        Page("advice:what_if", _("What if")),
        Page("actuals:changes", _("What changed"), replans),
    ],
    _("Board"): [
        Page("planning:board", _("Lines by day"), schedules),
        Page("review:board", _("Lines by day"), quarters),
        Page("planning:lines", _("As a list"), schedules),
        Page("review:days", _("Daily pieces")),
        Page("review:weeks", _("Weekly pieces")),
        Page("review:load", _("Load")),
        Page("promising:free", _("Free capacity"), schedules),
        Page("review:stock", _("Stock")),
    ],
    _("Orders"): [
        Page("review:orders", _("Dates"), schedules),
        Page("promising:late", _("Why late"), schedules, also=("promising:order",)),
        Page("review:deliveries", _("Deliveries")),
        Page("review:milestones", _("Milestones"), quarters),
    ],
    _("Monthly plan"): [
        Page("planning:months", _("Batches"), also=("review:batch",)),
        Page("planning:lines", _("Lines"), quarters),
        Page("review:extras", _("Extras")),
        Page("planning:pins", _("My changes"), quarters),
    ],
    _("Approval"): [
        Page("planning:approval", _("Months")),
        Page("planning:history", _("History")),
    ],
    _("Sheets"): [
        Page("review:print_week", _("A line’s week")),
        Page("review:print_board", _("Wall board")),
        Page("review:print_cutting", _("Cutting")),
        Page("review:print_materials", _("Cloth and trims")),
        Page("review:print_deliveries", _("Order status")),
        Page("review:print", _("Months")),
    ],
}


@dataclass(frozen=True)
class Link:
    url: str
    label: str
    current: bool
    counts_problems: bool = False


@register.inclusion_tag("planning/parts/tabs.html", takes_context=True)
def plan_tabs(context: template.RequestContext, plan: StoredPlan) -> dict[str, Any]:
    match = context.request.resolver_match
    here = match.view_name if match else ""
    tabs, pages = [], []
    for label, listed in TABS.items():
        own = [page for page in listed if page.shown_for(plan)]
        links = [
            Link(reverse(page.route, args=[plan.pk]), gettext(page.label), here in (page.route, *page.also))
            for page in own
        ]
        current = any(link.current for link in links)
        has_problems = any(page.route == "review:problems" for page in own)
        tabs.append(Link(links[0].url, gettext(label), current, has_problems))
        if current and len(links) > 1:
            pages = links
    return {"plan": plan, "tabs": tabs, "pages": pages}
