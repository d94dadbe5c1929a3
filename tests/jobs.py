"""Running jobs without a worker."""

from dataclasses import replace

from django.conf import settings
from django.db import connection

from planning.jobs import runner


def run_queued():
    """Runs all waiting jobs in this thread, even inside a transaction, and lets an unexpected fault out."""
    ended = []
    while job := runner.claim_next(list(settings.JOB_QUEUES)):
        with runner._refusals(job):
            kind, pulse = runner._kind(job), runner.Pulse(job)
            made = work_that_reads_first(kind, job, pulse.watch)
            pulse.beat()
            runner._store(job, kind, made)
        if connection.vendor == "postgresql":  # the store's time limit would last as long as the test
            connection.cursor().execute("RESET idle_in_transaction_session_timeout")
        job.refresh_from_db()
        ended.append(job)
    return ended


def work_that_reads_first(kind, job, watch):
    """Once a search has found a plan, a query would lose it whenever the connection has dropped meanwhile."""
    found, late_queries = [], []

    def report(progress):
        if progress.score:
            found.append(progress)
        watch.report(progress)

    def note(execute, sql, *more):
        if found:
            late_queries.append(sql)
        return execute(sql, *more)

    with connection.execute_wrapper(note):
        made = kind.work(job, replace(watch, report=report))
    assert late_queries == []
    return made
