"""The machine's queue: a quarter to plan, or a user's own program. Pages and the API both come here."""

from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.models import User
from factory.tables.faults import BadInput, Fault
from factory.text import figure
from planning import jobs, plans
from planning.engine.method import Progress, Watch
from planning.models import Job, StoredPlan
from ural4_sim.assembler.assemble import Program
from ural4_sim.assembler.disassemble import listing, trace
from ural4_sim.machine.console import Limits, operate, report_of
from ural4_sim.machine.devices import Card, punch
from ural4_sim.machine.processor import Machine
from ural4_sim.method import refuse_beyond_limits
from ural4_sim.models import ProgramRun
from ural4_sim.programs import assemble_with_library

QUEUE = "ural4"
PROGRAM_KIND = "ural4-program"
MOST_CHARACTERS = 200_000  # of a program, and of its cards
MOST_INSTRUCTIONS = 10_000_000
MOST_LINES = 5_000
TRACED_STEPS = 500


def start_quarter(name: str, user: User | None) -> tuple[StoredPlan, Job]:
    """Refuses at once a quarter that is plainly too large for the machine."""
    refuse_beyond_limits(plans.current_quarter(name))
    return plans.generate(name, user, method="ural4")


def start_program(
    user: User | None, program: str, cards: str = "", limit: int = MOST_INSTRUCTIONS, trace: bool = False
) -> Job:
    """Raises BadInput with every mistake in the program and the cards."""
    _load(program, cards)
    params = {"program": program, "cards": cards, "limit": limit, "trace": trace}
    return jobs.submit(PROGRAM_KIND, params, user, title=_("A program for the Ural-4"), queue=QUEUE)


def plan_of(job: Job) -> StoredPlan | None:
    return StoredPlan.objects.filter(job=job).first()


def report_on(job: Job) -> dict[str, Any] | None:
    """None until the job is done, and once its plan is deleted."""
    if job.kind == PROGRAM_KIND:
        return ProgramRun.objects.filter(job=job).values_list("report", flat=True).first()
    stored = plan_of(job)
    return stored.details.get("ural4") if stored else None


def _load(source: str, cards: str) -> tuple[Program, list[Card]]:
    faults: list[Fault] = []
    try:
        deck = punch(cards)
    except BadInput as refusal:
        faults += refusal.faults
    try:
        program = assemble_with_library(source)
    except BadInput as refusal:
        faults[:0] = refusal.faults
    if faults:
        raise BadInput(faults)
    return program, deck


def _work(job: Job, watch: Watch) -> dict[str, Any]:
    """A fault or a limit is an outcome like any other: the job is done, and its report says why."""
    program, deck = _load(job.params["program"], job.params["cards"])
    limits = Limits(job.params["limit"], MOST_LINES)

    def look(machine: Machine) -> None:
        watch.raise_if_cancelled()
        counts = {"done": figure(machine.executed), "limit": figure(limits.instructions)}
        stage = _("%(done)s instructions, of at most %(limit)s") % counts
        watch.report(Progress(stage, machine.executed / limits.instructions))

    traced = TRACED_STEPS if job.params["trace"] else 0
    outcome = operate(program.image, deck, limits, look=look, traced_steps=traced)
    return report_of([outcome]) | {
        "stop": {
            "code": outcome.stop_code,
            "address": outcome.address,
            "line": program.lines.get(outcome.address),
            "reason": outcome.reason,
        },
        "listing": "\n".join(listing(program)),
        "trace": "\n".join(trace(outcome.trace)),
    }


def _store(job: Job, report: dict[str, Any]) -> dict[str, Any]:
    ProgramRun.objects.create(job=job, report=report)
    return {name: report[name] for name in ("instructions", "machine_seconds", "stop")}


jobs.register(jobs.Kind(PROGRAM_KIND, _work, _store, url=lambda job: reverse("ural4:job", args=[job.pk])))
