"""Promise a date, free capacity, and why an order is late."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.dateparse import parse_date
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from accounts.roles import Ability, needs
from factory import store
from factory.downloads import wants_workbook, workbook_response
from planning import plans
from planning.engine.check.wording import order_name
from planning.engine.core.keys import OrderKey
from planning.engine.promise.enquiry import BadEnquiry
from planning.models import Job, PlanKind, StoredPlan, StoredProposal
from planning.promising import applying, jobs
from planning.promising.forms import EnquiryForm
from planning.promising.schedules import causes_of, real_schedules, usual_schedule
from planning.promising.tables import free_table, late_table
from planning.views.access import plan_or_404, signed_in

MOST_LISTED = 10  # schedules to choose from, and earlier enquiries


def _schedule_or_404(pk: int) -> StoredPlan:
    if not (stored := plan_or_404(pk)).is_schedule:
        raise Http404(_("This is for schedules."))
    return stored


@needs(Ability.READ, write=Ability.GENERATE)
@require_http_methods(["GET", "HEAD", "POST"])
def promise(request: HttpRequest, job_id: int | None = None) -> HttpResponse:
    """With a job, its answer stands beside the form, which holds its question."""
    job = get_object_or_404(Job, pk=job_id, kind=jobs.PROMISE) if job_id else None
    chosen, usual = request.POST.get("plan", ""), usual_schedule()
    listed = list(dict.fromkeys([*filter(None, [usual]), *real_schedules()[:MOST_LISTED]]))
    asked = job.params["asked"] | {"thorough": job.params["thorough"]} if job else {}
    form = EnquiryForm(request.POST if request.method == "POST" else None, asked)
    stored = next((own for own in listed if str(own.pk) == chosen), usual)
    if stored and form.is_valid():
        values = dict(form.cleaned_data)
        try:
            thorough = values.pop("thorough")
            return redirect(
                jobs.page_of(jobs.start_promise(stored, values, signed_in(request), thorough=thorough))
            )
        except BadEnquiry as error:
            form.add_error(error.field, str(error))
        except plans.Refused as reason:
            form.add_error(None, str(reason))
    context: dict[str, Any] = {"form": form, "schedule": stored, "schedules": listed}
    if stored:
        context |= {"known": _known_codes(), "earlier": _earlier(job)}
        context |= _answer(job) if job and not form.is_bound else {"table": free_table(stored, short=True)}
    return render(request, "promising/promise.html", context)


def _known_codes() -> dict[str, list[tuple[str, str]]]:
    tables = {"style": "styles", "material": "materials", "customer": "customers"}
    known = {
        name: [(row.code, row.name) for row in store.load_table(table)] for name, table in tables.items()
    }
    return known | {"shop": sorted({(line.shop, "") for line in store.load_table("lines") if line.shop})}


def _earlier(shown: Job | None) -> list[tuple[Job, Any]]:
    done = Job.objects.filter(kind=jobs.PROMISE, state=Job.State.DONE).exclude(pk=shown.pk if shown else 0)
    return [(job, parse_date(job.result["promised"] or "")) for job in done.defer("log")[:MOST_LISTED]]


def _answer(job: Job) -> dict[str, Any]:
    if job.state != Job.State.DONE:
        return {"job": job}
    dates = {name: job.result.get(name) for name in ("promised", "earliest_possible")}
    dates["wanted"] = job.params.get("asked", {}).get("wanted")
    offers = applying.offers_of(job)
    return {name: parse_date(text or "") for name, text in dates.items()} | {
        "job": job,
        "answer": job.result,
        "offers": offers,
        "first": next(iter(offers.values()), None),
        "based_on": StoredPlan.objects.filter(pk=job.params["plan"]).first(),
        "applied": applying.applied_of(job),
        "current": applying.is_current(job),
    }


@needs(Ability.WRITE_DATA)
@require_POST
def apply(request: HttpRequest, proposal_id: int) -> HttpResponse:
    proposal = get_object_or_404(StoredProposal, pk=proposal_id)
    try:
        applying.apply(proposal, signed_in(request))
    except plans.Refused as reason:
        messages.error(request, str(reason))
    return redirect(jobs.page_of(proposal.job))


@needs(Ability.READ)
@require_safe
def free(request: HttpRequest, pk: int) -> HttpResponse:
    stored = _schedule_or_404(pk)
    styles = stored.schedule_facts().styles
    style = request.GET.get("style", "")
    table = free_table(stored, style if style in styles else "").browse(request)
    if wants_workbook(request):
        return workbook_response(f"{stored} free capacity", table)
    context = {
        "plan": stored,
        "table": table,
        "styles": styles.values(),
        "style": style if style in styles else "",
    }
    return render(request, "promising/free.html", context)


@needs(Ability.READ)
@require_safe
def late(request: HttpRequest, pk: int) -> HttpResponse:
    stored = _schedule_or_404(pk)
    table = late_table(stored)
    if wants_workbook(request):
        return workbook_response(f"{stored} why late", table.browse(request))
    context = {"plan": stored, "table": table.browse(request), "missed": bool(table.rows)}
    return render(request, "promising/late.html", context)


@needs(Ability.READ, write=Ability.GENERATE)
@require_http_methods(["GET", "HEAD", "POST"])
def order(request: HttpRequest, pk: int) -> HttpResponse:
    stored = _schedule_or_404(pk)
    key = OrderKey(*(request.GET.get(name, "") for name in OrderKey._fields))
    if not (cause := causes_of(stored).get(key)):
        messages.info(request, _("That order is not late in this schedule."))
        return redirect("promising:late", pk)
    if request.method == "POST":
        try:
            jobs.start_remedies(stored, key, signed_in(request), thorough="thorough" in request.POST)
        except plans.Refused as reason:
            messages.error(request, str(reason))
        return redirect(request.get_full_path())
    facts, job = stored.schedule_facts(), jobs.latest_remedies(stored, key)
    context = {
        "plan": stored,
        "name": order_name(key),
        "style": facts.styles[key.style],
        "row": next(row for row in stored.tables().completions if row.order == key),
        "cause": cause,
        "is_real": stored.kind != PlanKind.WHAT_IF,
    }
    return render(request, "promising/order.html", context | (_answer(job) if job else {}))
