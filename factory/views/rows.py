"""Adding, changing and deleting the rows of any input table."""

import datetime as dt
import re
from collections.abc import Sequence
from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_http_methods

from accounts.roles import Ability, needs
from factory import formats, store
from factory.models import MODELS
from factory.store.editing import used_rows
from factory.tables.faults import BadInput, Fault
from factory.tables.spec import Table
from factory.views.forms import row_form
from factory.views.frame import entries, plans_by_quarter, show, table_or_404
from factory.views.lists import chosen_rows, sheet

MOST_SHOWN = 10
KEPT_FOR_THE_NEXT = ("reference", "customer", "quarter", "due", "shop", "month", "curve")


def _back(request: HttpRequest, name: str) -> str:
    """The list as the user left it. `back` holds only its query, so it cannot lead elsewhere."""
    return reverse("factory:list", args=[name], query=QueryDict(request.GET.get("back", "")))


def _seen(request: HttpRequest) -> dt.datetime | None:
    try:
        seen = dt.datetime.fromisoformat(request.POST.get("seen", ""))
    except ValueError:
        return None
    return seen.replace(tzinfo=dt.UTC)


@needs(Ability.WRITE_DATA)
@require_http_methods(["GET", "HEAD", "POST"])
def edit(request: HttpRequest, name: str, pk: int | None = None) -> HttpResponse:
    table = table_or_404(name)
    try:
        stored = {} if pk is None else store.load_row(name, pk)
    except store.Missing:
        if request.method != "POST":
            raise Http404 from None
        stored, pk = {}, None
        deleted = _("Someone deleted this row after you opened it. Save again to add it anew.")
    else:
        deleted = ""
    form = row_form(table, request.POST or None, stored or _suggested(request, table))
    seen = _seen(request) or stored.get("changed_at")
    if deleted:
        form.add_error(None, deleted)
    elif form.is_valid():
        last_step = [entry.table for entry in entries().values() if entry.lacking] == [table]
        if form.cleaned_data.get("due") and not stored.get("due") and "quarter" not in form.changed_data:
            form.cleaned_data["quarter"] = ""  # it was only filled in, and now follows the date
        try:
            store.save_row(name, form.cleaned_data, pk, request.user, seen if stored else None)
        except store.Missing:
            raise Http404 from None
        except BadInput as error:
            form.refuse(error.faults)
        else:
            messages.success(request, _("Saved."))
            if "again" in request.POST:
                return redirect(_again(request, table))
            return redirect("factory:setup" if last_step else _back(request, name))
    overtaken = bool(stored) and seen != stored["changed_at"]
    if overtaken and form.is_bound:  # the page now shows the other change, so the next save may replace it
        seen = stored["changed_at"]
    context = {
        "form": form,
        "stored": stored,
        "seen": seen.isoformat() if seen else "",
        "theirs": sheet(table, MODELS[name].objects.filter(id=pk)) if overtaken else None,
        "back": _back(request, name),
    }
    return show(request, "row", name, context)


def _suggested(request: HttpRequest, table: Table) -> dict[str, Any]:
    """A new row starts from the address's columns, or else from the filters of the list it came from."""
    given = QueryDict(request.GET.get("back", "")).dict() | request.GET.dict()
    defaults = {column.name: column.default for column in table.columns}
    if "quarter" in defaults and plans_by_quarter():
        defaults["quarter"] = store.current_quarter()
    return {name: given.get(name) or default for name, default in defaults.items()}


def _again(request: HttpRequest, table: Table) -> str:
    """The next row mostly belongs to the same order, day or shop."""
    kept = [name for name in table.names if name in KEPT_FOR_THE_NEXT]
    kept += ["date"] if "date" in table.key and len(table.key) > 1 else []
    query = {name: request.POST.get(name, "") for name in kept} | {"back": request.GET.get("back", "")}
    return reverse("factory:add", args=[table.name], query={key: text for key, text in query.items() if text})


@needs(Ability.WRITE_DATA)
@require_http_methods(["GET", "HEAD", "POST"])
def delete(request: HttpRequest, name: str) -> HttpResponse:
    """Asks first. The rows are those of the `id` parameters or, with `all`, those that pass the filters."""
    table = table_or_404(name)
    seen = _seen(request) or store.last_change()
    try:
        found = _to_delete(request, table).filter(changed_at__lte=seen)  # never a row the user has not seen
    except BadInput:
        raise Http404 from None
    if not (count := found.count()):
        messages.info(request, _("Nothing was deleted: no rows are ticked, or they have changed since."))
        return redirect(_back(request, name))
    refusal: Sequence[Fault] = ()
    if request.method == "POST":
        try:
            count = store.delete(name, found)
        except store.Conflict as error:
            refusal = error.faults[:MOST_SHOWN]
        else:
            message = ngettext("Deleted %(count)s row.", "Deleted %(count)s rows.", count)
            messages.success(request, message % {"count": formats.number(count)})
            return redirect(_back(request, name))
    uses = store.uses(name, found)
    listed = used_rows(name, found) if uses else found
    key = store.load_row(name, listed.get().id) if listed.count() == 1 else {}
    context = {
        "count": count,
        "refusal": () if uses else refusal,
        "uses": [(use, _users_url(table, key, use.table)) for use in uses],
        "more": max(listed.count() - MOST_SHOWN, 0),
        "seen": seen.isoformat(),
        "back": _back(request, name),
        **sheet(table, listed.order_by("id")[:MOST_SHOWN]),
    }
    return show(request, "delete", name, context)


def _to_delete(request: HttpRequest, table: Table) -> QuerySet[Any]:
    if "all" in request.GET:
        return chosen_rows(request, table)
    ids = [text for text in request.GET.getlist("id") if re.fullmatch("[0-9]{1,18}", text)]
    return MODELS[table.name].objects.filter(id__in=ids)


def _users_url(table: Table, row: dict[str, Any], other: Table) -> str:
    """The list of `other`, narrowed to what uses the row if there is just one."""
    names = {column.name: "code" for column in other.columns if column.refers == table.name}
    if len(names) > 1 and row:  # the code may be in either column
        return reverse("factory:list", args=[other.name], query={"q": row["code"]})
    query = {name: row[own] for name, own in (names or {name: name for name in table.key}).items() if row}
    return reverse("factory:list", args=[other.name], query=query)
