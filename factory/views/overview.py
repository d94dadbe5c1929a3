"""The tables at a glance, the set-up of an empty database, and the settings."""

from dataclasses import asdict, replace

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop
from django.views.decorators.http import require_http_methods, require_safe

from accounts.roles import Ability, needs
from factory import periods, store
from factory.models import MODELS
from factory.store.undoing import last_import
from factory.tables.faults import BadInput
from factory.tables.spec import SETTINGS, Setting
from factory.tables.validate import as_text
from factory.views.forms import CellsForm
from factory.views.frame import entries, plans_by_quarter, show

SECTIONS = {
    gettext_noop("All plans"): "work_days week_starts time_zone min_run currency",
    gettext_noop("Schedules"): "start curve setup_hours cutting_days finishing_days max_lines early_days "
    "buffer_days frozen_days",
    gettext_noop("Quarter plans"): "quarter_start min_batch changeover_hours max_batch_spread half_threshold "
    "thirds_threshold fine_percent",
}
QUARTER_START = replace(SETTINGS["quarter_start"], required=False, default=None)


@needs(Ability.READ)
@require_safe
def index(request: HttpRequest) -> HttpResponse:
    found = entries()
    if not any(entry.count for entry in found.values()):
        return redirect("factory:setup")
    latest = {name: MODELS[name].objects.order_by("changed_at").last() for name in found}
    rows = [(entry, latest[name]) for name, entry in found.items()]
    return show(request, "index", "", {"rows": rows, "cautions": store.cautions(), "last": last_import()})


@needs(Ability.READ)
@require_safe
def setup(request: HttpRequest) -> HttpResponse:
    by_quarter = plans_by_quarter()
    also = ("funds", "holidays") if by_quarter else ("settings", "holidays", "curves")
    found = entries()
    steps = [entry for name, entry in found.items() if entry.required or name in also]
    is_ready = not any(entry.lacking for entry in steps)
    context = {"steps": steps, "by_quarter": by_quarter, "cautions": store.cautions() if is_ready else ()}
    return show(request, "setup", "", context)


@needs(Ability.READ, write=Ability.WRITE_DATA)
@require_http_methods(["GET", "HEAD", "POST"])
def settings(request: HttpRequest) -> HttpResponse:
    today = store.today()
    stored = store.stored_settings(today)
    initial = asdict(stored) | ({} if stored.has_quarter_start else {"quarter_start": None})
    seen = {key: request.POST.get(f"seen-{key}", as_text(initial[key])) for key in SETTINGS}
    by_quarter = plans_by_quarter() or "quarter" in request.GET
    if by_quarter and not stored.has_quarter_start:
        next_quarter = periods.add_months(periods.month_of(today), 3 - (today.month - 1) % 3)
        initial["quarter_start"] = periods.first_day(next_quarter)
    columns = SETTINGS if by_quarter else {**SETTINGS, "quarter_start": QUARTER_START}
    form = CellsForm(columns.values(), request.POST or None, initial=initial)
    if form.is_valid():
        is_first = not MODELS["settings"].objects.exists()
        typed = {key: as_text(value) for key, value in form.cleaned_data.items()}
        try:
            # Only what this user changed, so that two people can each change a setting of their own.
            _save({key: text for key, text in typed.items() if is_first or text != seen[key]}, request.user)
        except BadInput as error:
            form.add_error(None, error.faults[0].message)
        else:
            messages.success(request, _("Saved the settings. Plans that are already made stay as they are."))
            return redirect("factory:setup" if is_first or "quarter" in request.GET else "factory:settings")
    sections = {_(title): [form[key] for key in keys.split()] for title, keys in SECTIONS.items()}
    return show(request, "settings", "settings", {"sections": sections, "seen": seen})


def _save(texts: dict[str, str], user: object) -> None:
    with store.locked():
        if texts.get("quarter_start") == "":
            del texts["quarter_start"]
            store.delete("settings", MODELS["settings"].objects.filter(key="quarter_start"))
        store.upsert({"settings": [Setting(key, text) for key, text in texts.items()]}, user)
