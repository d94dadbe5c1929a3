from uuid import uuid4

import pytest

from planning import jobs
from planning.jobs import kinds
from planning.models import Worker


@pytest.fixture
def submit(db, monkeypatch):
    """Queues a job of a kind made from the given parts. By default, storing it adds a row to count."""

    def keep(job, made):
        Worker.objects.create(name=uuid4().hex, queue="stored", seen=job.created)
        return {"made": made}

    def queue(work=lambda job, watch: 42, store=keep, params=None, **options):
        kind = jobs.Kind("sum", work, store, url=lambda job: f"/sums/{job.result['made']}/")
        monkeypatch.setitem(kinds.all_kinds(), "sum", kind)
        return jobs.submit("sum", params or {}, None, **options)

    queue.keep = keep
    queue.times_stored = Worker.objects.filter(queue="stored").count
    return queue
