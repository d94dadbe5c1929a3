"""The tables at a glance, the set-up of an empty database, and the settings."""

from dataclasses import asdict

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from accounts.roles import Ability, needs
from factory import periods, store
from factory.models import MODELS
from factory.records import Settings
from factory.tables.spec import SETTINGS, Setting
from factory.tables.validate import as_text, settings_from, settings_rows
from factory.views.forms import CellsForm
from factory.views.frame import entries, show

CALENDAR = ("quarter_start", "work_days", "time_zone")
PROMISES = ("half_threshold", "thirds_threshold", "fine_percent", "currency")


@needs(Ability.READ)
@require_safe
def index(request: HttpRequest) -> HttpResponse:
    found = entries()
    if not any(entry.count for entry in found.values()):
        return redirect("factory:setup")
    latest = {name: MODELS[name].objects.order_by("changed_at").last() for name in found}
    rows = [(entry, latest[name]) for name, entry in found.items()]
    return show(request, "index", "", {"rows": rows})


@needs(Ability.READ)
@require_safe
def setup(request: HttpRequest) -> HttpResponse:
    steps = [entry for name, entry in entries().items() if entry.table.required or name == "holidays"]
    return show(request, "setup", "", {"steps": steps})


@needs(Ability.READ, write=Ability.WRITE_DATA)
@require_http_methods(["GET", "HEAD", "POST"])
def settings(request: HttpRequest) -> HttpResponse:
    stored = store.load_settings()
    form = CellsForm(SETTINGS.values(), request.POST or None, initial=asdict(stored or _suggested()))
    if form.is_valid():
        # Only what this user changed, so that two people can each change a setting of their own.
        typed = {key: as_text(value) for key, value in form.cleaned_data.items()}
        changed = [key for key in typed if not stored or typed[key] != request.POST.get(f"seen-{key}")]
        store.upsert({"settings": [Setting(key, typed[key]) for key in changed]}, request.user)
        messages.success(request, _("Saved the settings. Plans that are already made stay as they are."))
        return redirect("factory:settings" if stored else "factory:setup")
    sections = {
        _("Calendar"): [form[key] for key in CALENDAR],
        _("Batches and runs"): [form[key] for key in SETTINGS if key not in CALENDAR + PROMISES],
        _("Promises to customers"): [form[key] for key in PROMISES],
    }
    shown = settings_rows(stored) if stored else ()
    seen = {row.key: request.POST.get(f"seen-{row.key}", row.value) for row in shown}
    return show(request, "settings", "settings", {"sections": sections, "seen": seen})


def _suggested() -> Settings:
    """The next calendar quarter, with any settings that an import or the API has already given."""
    today = store.today()
    start = periods.first_day(periods.add_months(periods.month_of(today), 3 - (today.month - 1) % 3))
    return settings_from([Setting("quarter_start", str(start)), *store.load_table("settings")])
