"""Running jobs without a worker."""

from django.conf import settings

from planning.jobs import runner


def run_queued():
    """Runs all waiting jobs in this thread, even inside a transaction, and lets an unexpected fault out."""
    ended = []
    while job := runner.claim_next(list(settings.JOB_QUEUES)):
        with runner._refusals(job):
            kind, pulse = runner._kind(job), runner.Pulse(job)
            made = kind.work(job, pulse.watch)
            pulse.beat()
            runner._store(job, kind, made)
        job.refresh_from_db()
        ended.append(job)
    return ended
