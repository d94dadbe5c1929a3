import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.db import connection
from django.utils import timezone

from factory import store
from factory.api.changes import page
from factory.models import Clock
from factory.records import Customer
from factory.store.clock import consistently
from factory.tables.spec import TABLES

PATIENCE = 60


def add(code):
    store.upsert({"customers": [Customer(code, code)]})


def on_own_connection(work):
    try:
        return work()
    finally:
        connection.close()


def changes(since):
    body, _ = page(TABLES["customers"], {"changed_since": since})
    return [row["code"] for row in body["results"]], body["as_of"].isoformat()


def test_a_write_that_commits_after_a_visit_comes_with_the_next(transactional_db):
    """The slow writer has stamped its row before the visit; a second writer must not overtake it."""
    add("OLD")
    written, visited = threading.Event(), threading.Event()

    def slow():
        with store.locked():
            add("SLOW")
            written.set()
            assert visited.wait(PATIENCE)

    with ThreadPoolExecutor() as pool:
        writers = [pool.submit(on_own_connection, slow)]
        assert written.wait(PATIENCE)
        writers.append(pool.submit(on_own_connection, lambda: add("QUICK")))
        visited.wait(0.2)  # time for the second writer to get ahead, if it could
        first, as_of = changes("")
        visited.set()
        for writer in writers:
            writer.result()
    assert (first, changes(as_of)[0]) == (["OLD"], ["SLOW", "QUICK"])


def test_stamps_rise_when_the_hosts_clock_is_behind(db):
    add("FIRST")
    Clock.objects.update(changed_at=timezone.now() + timedelta(hours=1))
    _, as_of = changes("")
    add("SECOND")
    assert changes(as_of)[0] == ["SECOND"]


def test_a_read_that_a_writer_got_into_is_made_again(transactional_db):
    writes = ["BETWEEN"]

    def read():
        first = store.load_table("customers")
        if writes:
            with ThreadPoolExecutor() as pool:
                pool.submit(on_own_connection, lambda: add(writes.pop())).result()
        return first, store.load_table("customers")

    assert consistently(read) == ((Customer("BETWEEN", "BETWEEN"),),) * 2


@pytest.mark.skipif(connection.vendor != "sqlite", reason="PostgreSQL queues its writers itself")
def test_only_the_first_writer_in_line_asks_sqlite_for_the_lock(transactional_db):
    asking, crowds, first_asked = [], [], threading.Event()

    def count(execute, sql, *rest):
        if not sql.startswith("BEGIN"):
            return execute(sql, *rest)
        asking.append(sql)
        crowds.append(len(asking))
        first_asked.set()
        try:
            return execute(sql, *rest)
        finally:
            asking.pop()

    def write(code):
        with connection.execute_wrapper(count):
            on_own_connection(lambda: add(code))

    with ThreadPoolExecutor() as pool, store.locked():
        writers = [pool.submit(write, code) for code in "ABCD"]
        assert first_asked.wait(PATIENCE)
        threading.Event().wait(0.2)  # time for the others to crowd in, if they could
    assert [writer.result() for writer in writers] == [None] * 4
    assert (crowds, len(store.load_table("customers"))) == ([1] * 4, 4)
