import datetime as dt
import random
from types import SimpleNamespace

import pytest
from django.db import IntegrityError, OperationalError
from django.utils import timezone

from factory.tables.faults import BadInput, Fault
from planning import jobs
from planning.engine.method import Progress
from planning.jobs import presence, runner, table, worker
from planning.models import Job, Worker

LONG_AGO = timezone.now() - dt.timedelta(hours=1)


def fresh(job):
    return Job.objects.get(pk=job.pk)


def raising(error):
    def part(*_):
        raise error

    return part


def lose_worker():
    Job.objects.update(heartbeat=LONG_AGO)
    table.recover_lost()


def test_a_job_keeps_its_result_and_logs_each_stage_once(submit, run_jobs):
    def work(job, watch):
        for stage, done in (("Reading", 0.1), ("Adding", 0.2), ("Adding", 0.7)):
            watch.report(Progress(stage, done))
        return sum(job.params["numbers"])

    submit(work, params={"numbers": [1, 2]})
    (job,) = run_jobs()
    assert (job.state, job.result, job.progress, jobs.result_url(job)) == ("done", {"made": 3}, 1, "/sums/3/")
    assert [line.split("  ")[1] for line in job.log.splitlines()[1:]] == ["Reading", "Adding", "Done."]


def test_the_same_work_is_one_job_until_it_ends(submit, run_jobs):
    first, again = submit(params={"a": 1, "b": 2}), submit(params={"b": 2, "a": 1})
    assert (again, first.is_new, again.is_new) == (first, True, False)
    assert submit(params={"a": 2}) != first
    run_jobs()
    assert submit(params={"a": 1, "b": 2}).is_new


def test_the_database_itself_refuses_a_twin(submit):
    job = submit()
    with pytest.raises(IntegrityError):
        Job.objects.create(kind=job.kind, key=job.key, state="running")


def test_two_kinds_cannot_share_a_name(submit):
    submit()
    with pytest.raises(ValueError, match="named 'sum'"):
        jobs.register(jobs.Kind("sum", print, print))


def test_retrying_finds_a_twin_that_is_already_waiting(submit):
    old = jobs.cancel(submit())
    twin = submit()
    assert (jobs.retry(old), fresh(old).state) == (twin, "cancelled")


def test_a_finished_job_is_neither_cancelled_nor_retried(submit, run_jobs):
    job = submit()
    run_jobs()
    assert jobs.cancel(job).state == jobs.retry(job).state == "done"


@pytest.mark.parametrize(
    ("error", "reason"),
    [
        (jobs.Failed("No orders."), "No orders."),
        (BadInput([Fault("unknown style", "orders", 3)]), "orders, row 3: unknown style"),
        (jobs.Failed("a\0b\ud800"), "a b?"),
    ],
)
def test_a_refusal_while_storing_leaves_only_its_reason(submit, run_jobs, error, reason):
    def store(job, made):
        submit.keep(job, made)
        raise error

    submit(store=store)
    (job,) = run_jobs()
    assert (job.state, job.error, submit.times_stored()) == ("failed", reason, 0)


def test_a_job_of_another_version_fails_with_a_reason(submit, run_jobs):
    submit()
    Job.objects.update(version=2)
    assert "Another version" in run_jobs()[0].error


def test_a_crash_fails_the_job_at_once_and_keeps_the_traceback(transactional_db, submit):
    job = submit(lambda job, watch: 1 / 0)
    runner.run(table.claim(job.pk, "here"))
    job = fresh(job)
    assert (job.state, job.tries) == ("failed", 1)
    assert "ZeroDivisionError" in job.error
    assert "Traceback" in job.log


def test_a_database_fault_in_the_work_is_tried_again(transactional_db, submit):
    job = submit(raising(OperationalError("gone")))
    states = []
    while claimed := table.claim(job.pk, "here"):
        runner.run(claimed)
        states.append(fresh(job).state)
    assert states == ["queued", "queued", "failed"]


def test_a_database_fault_in_storing_does_not_cost_the_solve(transactional_db, submit):
    parts = iter([raising(OperationalError("gone")), submit.keep])
    job = submit(store=lambda job, made: next(parts)(job, made))
    runner.run(table.claim(job.pk, "here"))
    assert (fresh(job).state, fresh(job).tries, submit.times_stored()) == ("done", 1, 1)


def test_only_a_silent_worker_loses_its_job(submit):
    job = table.claim(submit().pk, "here")
    table.recover_lost()
    assert fresh(job).state == "running"
    lose_worker()
    assert (fresh(job).state, fresh(job).tries) == ("queued", 1)


def test_after_an_outage_the_living_get_time_to_be_heard(submit, monkeypatch):
    def state_at(second):
        monkeypatch.setattr(worker, "time", SimpleNamespace(time=lambda: 1e9 + second))
        tender.tend()
        return fresh(job).state

    job, tender = table.claim(submit().pk, "here"), worker.Tender(["planning"])
    assert [state_at(second) for second in (0, 3, 6)] == ["running"] * 3
    Job.objects.update(heartbeat=LONG_AGO)
    assert [state_at(second) for second in (60, 63, 66)] == ["running", "running", "queued"]


def test_a_shutdown_costs_no_try(submit):
    job = table.claim(submit().pk, "here")
    table.hand_back(job)
    assert (fresh(job).state, fresh(job).tries) == ("queued", 0)


def test_no_order_of_events_stores_twice_or_after_cancelling(transactional_db, submit):
    for seed in range(12):
        chance, runs = random.Random(seed), []
        Worker.objects.all().delete()
        job = submit(params={"seed": seed})
        for event in chance.choices(["claim", "finish", "lose", "cancel", "retry"], [4, 2, 3, 1, 1], k=14):
            if event == "claim" and (run := table.claim(job.pk, "here")):
                runs.append(run)
            elif event == "finish" and runs:
                run, before = runs.pop(chance.randrange(len(runs))), fresh(job)
                runner.run(run)
                entitled = (before.state, before.claim) == ("running", run.claim)
                assert fresh(job).state == ("done" if entitled else before.state)
            elif event == "lose":
                lose_worker()
            elif event in ("cancel", "retry"):
                getattr(jobs, event)(job)
            assert submit.times_stored() == (fresh(job).state == "done")
            assert fresh(job).tries <= 3


def test_a_queue_is_unattended_without_a_recent_sign_of_life(db):
    assert jobs.unattended_queues() == ["planning", "ural4"]
    presence.show_life(["planning"])
    assert jobs.unattended_queues() == ["ural4"]
    Worker.objects.update(seen=LONG_AGO)
    assert jobs.unattended_queues() == ["planning", "ural4"]
