"""The machine's queue, the form for a user's own program, and what a job left."""

from itertools import zip_longest
from typing import Any

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_http_methods, require_safe

from accounts.roles import Ability, needs
from factory import store
from factory.listing import Column, Table
from factory.tables.faults import BadInput
from planning import plans
from planning.engine.classic.book import Register
from planning.models import Job, StoredPlan
from planning.views.access import signed_in
from ural4_sim import jobs
from ural4_sim.machine.instructions import BY_NAME
from ural4_sim.programs import source_of
from ural4_sim.views.wording import duration

EXAMPLE_CARDS = "1 2 3\n1968 -40"


def _text(label: Any, rows: int, **options: Any) -> forms.CharField:
    widget = forms.Textarea({"rows": rows, "class": "font-monospace", "spellcheck": "false", "wrap": "off"})
    return forms.CharField(
        label=label, max_length=jobs.MOST_CHARACTERS, strip=False, widget=widget, **options
    )


class ProgramForm(forms.Form):
    instruction_names = " ".join(BY_NAME)

    program = _text(_("Program"), 18)
    cards = _text(_("Cards"), 7, required=False, help_text=_("A card on each line, with up to 12 numbers"))
    limit = forms.IntegerField(
        label=_("Stop after this many instructions"), min_value=1, max_value=jobs.MOST_INSTRUCTIONS
    )
    trace = forms.BooleanField(label=_("Keep a trace of the last steps"), required=False)


@needs(Ability.READ, write=Ability.GENERATE)
@require_http_methods(["GET", "HEAD", "POST"])
def queue(request: HttpRequest) -> HttpResponse:
    if request.method == "POST":
        try:
            _stored, job = jobs.start_quarter(request.POST.get("quarter", ""), signed_in(request))
        except (BadInput, plans.Refused) as refusal:
            messages.error(request, str(refusal))
            return redirect("ural4:queue")
        return redirect("ural4:job", job.pk)
    rows = Job.objects.filter(queue=jobs.QUEUE).select_related("user").defer("params", "log")
    page = Paginator(rows, 50).get_page(request.GET.get("page"))
    context = {
        "page": page,
        "busy": any(job.active for job in page),
        "quarters": store.quarters(),
        "quarter": store.current_quarter(),
    }
    return render(request, "ural4/queue.html", context)


@needs(Ability.GENERATE)
@require_http_methods(["GET", "HEAD", "POST"])
def program(request: HttpRequest) -> HttpResponse:
    """`?job=` starts from the program and cards of that job."""
    if request.method != "POST":
        initial = {"program": source_of("squares"), "cards": EXAMPLE_CARDS, "limit": jobs.MOST_INSTRUCTIONS}
        if (number := request.GET.get("job", "")).isdecimal():
            initial = get_object_or_404(Job, pk=number[:18], kind=jobs.PROGRAM_KIND).params
        return render(request, "ural4/program.html", {"form": ProgramForm(initial=initial)})
    form = ProgramForm(request.POST)
    if form.is_valid():
        try:
            return redirect("ural4:job", jobs.start_program(signed_in(request), **form.cleaned_data).pk)
        except BadInput as refusal:
            for fault in refusal.faults:
                at_line = _("Line %(line)s: %(message)s") % {"line": fault.row, "message": fault.message}
                form.add_error(fault.table, at_line if fault.row else fault.message)
    return render(request, "ural4/program.html", {"form": form})


@needs(Ability.READ)
@require_safe
def job_page(request: HttpRequest, job_id: int) -> HttpResponse:
    job = get_object_or_404(Job, pk=job_id, queue=jobs.QUEUE)
    context: dict[str, Any] = {"job": job, "is_program": job.kind == jobs.PROGRAM_KIND}
    if report := jobs.report_on(job):
        seconds = report["clock"] | {"machine": report["machine_seconds"], "real": report["real_seconds"]}
        context |= {"report": report, "times": {part: duration(value) for part, value in seconds.items()}}
        if stop := report.get("stop"):
            context["address"] = f"{stop['address']:04o}"
        if stored := jobs.plan_of(job):
            context |= {"stored": stored, "key": _key(stored).browse(request)}
    return render(request, "ural4/job.html", context)


def _key(stored: StoredPlan) -> Table:
    """The machine knows things only by number."""
    facts = stored.facts()
    register = Register(facts)
    things = zip_longest(
        [facts.styles[code] for code in register.styles],
        [facts.materials[code] for code in register.materials],
        [facts.lines[code] for code in register.lines],
        [order.reference for order in register.orders],
    )
    columns = [
        Column(gettext("No."), "number"),
        *(Column(label, "named") for label in (gettext("Style"), gettext("Material"), gettext("Line"))),
        Column(gettext("Order")),
    ]
    return Table(gettext("What the numbers mean"), columns, [(n, *row) for n, row in enumerate(things, 1)])
