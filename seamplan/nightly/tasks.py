"""The nightly tasks, in the order in which they run. A job's result has a `note` for the admin."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.conf import settings
from django.contrib.sessions.backends.db import SessionStore
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.models import User
from factory import periods, store
from planning import jobs, plans, pruning
from planning.actuals import replanning
from planning.actuals.situation import any_situation, works_to_a_schedule
from planning.models import Job, StoredPlan
from seamplan import backup
from seamplan.exits import Refused

Outcome = dict[str, Any]
REPLANS_KEPT = 7


@dataclass(frozen=True)
class NightlyTask:
    name: str
    title: str
    setting: str  # switches the task off when it is 0
    work: Callable[[], Outcome]

    @property
    def kind(self) -> str:
        return f"nightly-{self.name}"

    @property
    def amount(self) -> int:
        return int(getattr(settings, self.setting))

    def start(self, user: User | None = None) -> Job:
        return jobs.submit(self.kind, {}, user, title=_(self.title))

    def last_run(self) -> Job | None:
        return Job.objects.filter(kind=self.kind).defer("log").first()


def _back_up() -> Outcome:
    try:
        path = backup.write_daily(settings.BACKUP_FOLDER, settings.BACKUPS_KEPT)
    except (Refused, OSError) as error:
        raise jobs.Failed(str(error)) from error
    return {"note": _("Wrote %(file)s (%(size).1f MB).") % {"file": path, "size": path.stat().st_size / 1e6}}


def _prune() -> Outcome:
    if BACKUP.amount and ((last := BACKUP.last_run()) is None or last.state != Job.State.DONE):
        raise jobs.Failed(_("Nothing was removed, because there is no fresh backup."))
    before = timezone.now() - dt.timedelta(days=settings.HISTORY_DAYS)
    made = Job.objects.filter(kind=REPLAN.kind, result__has_key="plan").values_list("result", flat=True)
    counts = {
        "drafts": pruning.remove_untouched_drafts({r["plan"]: r["name"] for r in made[REPLANS_KEPT:]}),
        "histories": pruning.shorten_histories(before),
        "jobs": pruning.remove_jobs(before),
    }
    SessionStore.clear_expired()
    note = _("Histories removed: %(histories)s. Jobs: %(jobs)s. Unused nightly drafts: %(drafts)s.")
    return {"note": note % counts}


def _plan_in_force() -> StoredPlan | None:
    """The plan that people work to. A schedule stays in force after its approved months."""
    of_month = plans.approved_plan(periods.month_of(store.today()))
    is_schedule = of_month.is_schedule if of_month else works_to_a_schedule()
    return plans.schedule_in_force() if is_schedule else of_month


def _replan() -> Outcome:
    in_force = _plan_in_force()
    if in_force is None:
        return {"note": _("No plan is approved for this month, so there was nothing to replan.")}
    now = any_situation(plan=in_force.pk)
    with transaction.atomic():  # the draft has its name before a worker sees its job
        draft, job = replanning.start(now, None, replan_approved=True, time_limit=REPLAN.amount)
        if not job.is_new:  # a planner has just asked for the same, and the draft is theirs
            return {"note": str(draft), "job": job.pk}
        name = draft.name = _("Nightly replan from %(date)s") % {"date": now.day}
        draft.save(update_fields=["name"])
    return {"note": name, "job": job.pk, "plan": draft.pk, "name": name}


BACKUP = NightlyTask("backup", gettext_noop("Daily backup"), "BACKUPS_KEPT", _back_up)
PRUNE = NightlyTask("prune", gettext_noop("Removal of old history"), "HISTORY_DAYS", _prune)
REPLAN = NightlyTask("replan", gettext_noop("Nightly replan"), "REPLAN_SECONDS", _replan)
TASKS = (BACKUP, PRUNE, REPLAN)


def _register(task: NightlyTask) -> None:
    """Unlike other work, a task writes as it goes. That is safe, since doing it twice does no harm."""

    def work(*_args: object) -> Outcome:
        if not task.amount:  # an old job can still be tried again
            raise jobs.Failed(_("This task is switched off."))
        return task.work()

    jobs.register(jobs.Kind(task.kind, work, lambda job, outcome: outcome))


for _task in TASKS:
    _register(_task)
