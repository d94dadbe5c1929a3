"""What surrounds every data page: the tables in a side bar, and a newcomer's next step."""

from dataclasses import dataclass
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from factory import store
from factory.models import MODELS
from factory.tables.spec import PLANNING_TABLES, SCHEDULE_TABLES, TABLES, Table

GROUPS = {
    gettext_noop("The factory"): (
        "settings",
        "lines",
        "holidays",
        "calendar",
        "funds",
        "rates",
        "bans",
        "experience",
    ),
    gettext_noop("What it makes"): ("materials", "styles", "products", "components", "curves"),
    gettext_noop("To plan"): ("customers", "orders", "sizes", "supplies", "demand", "pins", "market"),
    gettext_noop("What happened"): ("output", "shipments", "counts", "finished", "usages"),
}
OWN_PAGES = {
    "settings": "factory:settings",
    "funds": "factory:funds",
    "rates": "factory:rates",
    "calendar": "planning:calendar",
}


@dataclass(frozen=True, slots=True)
class TableLink:
    table: Table
    count: int
    required: bool

    @property
    def label(self) -> str:
        return _(self.table.label)

    @property
    def help(self) -> str:
        return _(self.table.help).removesuffix(".")

    @property
    def lacking(self) -> bool:
        return self.required and not self.count

    @property
    def has_grid(self) -> bool:
        return self.table.name in OWN_PAGES

    @property
    def url(self) -> str:
        name = self.table.name
        return reverse(OWN_PAGES[name]) if name in OWN_PAGES else reverse("factory:list", args=[name])

    @property
    def start_url(self) -> str:
        """Where to enter its first rows."""
        name = self.table.name
        if name in ("funds", "holidays"):
            return reverse(f"factory:fill_{name}")
        return self.url if name in OWN_PAGES else reverse("factory:add", args=[name])


def entries() -> dict[str, TableLink]:
    """In the side bar's order, which is one in which the required tables can be filled."""
    counts = {name: MODELS[name].objects.count() for names in GROUPS.values() for name in names}
    required = set(SCHEDULE_TABLES)
    if plans_by_quarter():
        required = set(PLANNING_TABLES)
        if MODELS["lines"].objects.filter(workers__isnull=False).exists():
            required.remove("funds")
        if store.load_settings() is None:
            counts["settings"] = 0
    return {name: TableLink(TABLES[name], count, name in required) for name, count in counts.items()}


def plans_by_quarter() -> bool:
    """An empty database is set up for due dates, until it is given a quarter or an order without one."""
    has_quarter = MODELS["settings"].objects.filter(key="quarter_start").exists()
    return (has_quarter or MODELS["orders"].objects.exists()) and not store.has_due_dates()


def table_or_404(name: str) -> Table:
    if name not in TABLES or name == "settings":
        raise Http404
    return TABLES[name]


def show(request: HttpRequest, template: str, name: str, context: dict[str, Any]) -> HttpResponse:
    """Renders a page that belongs to the table `name`, or to none."""
    found = entries()
    named = [column.refers for column in TABLES[name].columns if column.required] if name else []
    if name and (found["products"].required or not TABLES[name].loose):
        named.append(TABLES[name].within)
    frame = {
        "missing": [entry for other, entry in found.items() if other in named and not entry.count],
        "entries": found,
        "groups": {_(label): [found[name] for name in names] for label, names in GROUPS.items()},
        "here": found.get(name),
        "next_step": next((entry for entry in found.values() if entry.lacking), None),
    }
    return render(request, f"factory/{template}.html", frame | context)
