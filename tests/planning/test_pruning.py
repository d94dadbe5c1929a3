import datetime as dt

import pytest
from django.utils import timezone

from planning import plans, pruning
from planning.engine.editing.edits import MoveBatch
from planning.models import Change, Job, RateEstimate, StoredPlan
from tests.planning.engine.editing.by_hand import FEB, JAN
from tests.planning.plans.stored import fresh, store_by_hand

LIMIT = timezone.now() - dt.timedelta(days=90)
OLD = LIMIT - dt.timedelta(days=1)
MOVE = MoveBatch(JAN, "CAMP", "", FEB, 10)


def test_an_old_draft_loses_only_its_undo_and_approved_plans_lose_nothing(planner):
    old = store_by_hand(planner)
    recent, reopened, approved = (plans.copy(old, planner) for _ in range(3))
    for stored in (reopened, approved):
        plans.approve(stored, [JAN], planner, comment="Agreed")
        if stored is reopened:
            plans.reopen(JAN, planner)
            for draft in (old, recent):
                plans.edit(draft, [MOVE], planner)
    StoredPlan.objects.exclude(pk=recent.pk).update(changed_at=OLD)
    others, tables = list(Change.objects.exclude(plan=old).values_list()), fresh(old).tables()

    assert [pruning.shorten_histories(LIMIT) for _ in range(2)] == [1, 0]
    assert list(Change.objects.exclude(plan=old).values_list()) == others
    with pytest.raises(plans.Refused, match="nothing to undo"):
        plans.undo(old, planner)
    plans.reopen(JAN, planner)
    plans.edit(old, [MOVE], planner)
    assert plans.undo(old, planner).tables() == tables


def test_old_jobs_go_unless_something_stands_on_them(planner):
    def job(title, state="done", finished=OLD, **fields):
        return Job.objects.create(title=title, key=title, state=state, finished=finished, **fields)

    approved = store_by_hand(planner)
    draft = plans.copy(approved, planner)
    plans.approve(approved, [JAN], planner, comment="Agreed")
    StoredPlan.objects.filter(pk=draft.pk).update(job=job("made a plan"))
    job("explains an approved plan", params={"plan": approved.pk})
    job("recent", finished=timezone.now())
    job("waiting", "queued", None)
    figures = dict.fromkeys(
        ("minutes", "low", "high", "days", "pieces", "hours", "empty_days", "outliers"), 1
    )
    RateEstimate.objects.create(job=job("made a rate"), line="L1", style="CAMP", **figures)
    kept = set(Job.objects.all())
    job("explains a draft", params={"plan": draft.pk})
    job("odd", result={"plan": ["no id"]})
    never_made = plans.reserve("2027-Q1", planner)
    never_made.job = job("failed", "failed")
    never_made.save()

    assert pruning.remove_jobs(LIMIT) == 3
    assert (set(Job.objects.all()), set(StoredPlan.with_unfinished.all())) == (kept, {approved, draft})
