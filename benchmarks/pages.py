"""How quickly pages answer: `python -m benchmarks.pages [--edits FACTORY] [--pages FACTORY]`.

A FACTORY is a synthetic size or a path. Edits are posted as the browser posts them, and pages are found by
following every link from a plan's overview. Times are the server's, on SQLite, without network or browser.
A page's first time is taken with no plan open in memory. Exits with 1 if a target is missed.
"""

import argparse
import datetime as dt
import logging
import os
import random
import re
import statistics
import tempfile
import time
from collections import deque
from collections.abc import Callable, Collection, Iterator
from functools import partial
from html import unescape
from typing import TYPE_CHECKING, Any
from urllib.parse import parse_qs, urljoin, urlsplit

from django.test import Client
from django.urls import resolve, reverse

from factory import periods, synthetic
from factory.records import Factory, Output
from factory.tables.read import read_factory
from seamplan.startup import open_database

if TYPE_CHECKING:
    from accounts.models import User
    from planning.models import StoredPlan

EDIT_TARGET, PAGE_TARGET = 0.2, 1.0  # seconds
LINK = re.compile(r'(?:<a\s[^>]*?href|hx-get)="([^"#]+)"')


def furnish(factory: Factory, user: "User", time_limit: float) -> "StoredPlan":
    """An approved plan with its output so far, and an edited copy, so that no page is an empty state."""
    from factory import store
    from planning import plans
    from planning.engine.editing.edits import MoveBatch
    from planning.jobs import runner

    store.save_factory(factory)
    stored, _job = plans.generate(store.current_quarter(), user, time_limit=time_limit)
    while job := runner.claim_next(["planning"]):
        runner.run(job)
    stored.refresh_from_db()
    facts, today = stored.facts(), store.today()
    sewn = [
        Output(task.date, task.line, task.style, task.material, task.quantity)
        for task in stored.tables().days
        if task.date < today
    ]
    store.upsert({"output": sewn})
    last = max(stored.tables().months)
    other = next(month for month in facts.months[1:] if month != last.month)
    plans.edit(plans.copy(stored, user), [MoveBatch(last.month, last.style, "", other, 1)], user)
    return plans.approve(stored, facts.months[:1], user, comment="Accepted")


def crawl(client: Client, start: str, ignored: Collection[str] = ()) -> Iterator[tuple[str, str, Any]]:
    """A name, an address and the answer for each page, fragment and download that links lead to.

    Addresses that differ only in ids, in the values of their query or in `ignored` words are one page.
    """
    waiting, seen = deque([start]), set()
    while waiting:
        url = waiting.popleft()
        address = urlsplit(url)
        if address.netloc or address.path.startswith(("/admin/", "/api/", "/static/")):
            continue
        route = resolve(address.path)
        words = [value for value in route.kwargs.values() if isinstance(value, str) and value not in ignored]
        keys = [f"?{key}" for key in sorted(parse_qs(address.query)) if key not in ignored]
        name = " ".join([route.view_name, *words, *keys])
        if name in seen:
            continue
        seen.add(name)
        response = client.get(url, follow=True)
        yield name, url, response
        if is_page(response) and not keys and not response.redirect_chain:
            waiting.extend(urljoin(url, unescape(link)) for link in LINK.findall(response.content.decode()))


def is_page(response: Any) -> bool:
    return bool(response["Content-Type"].startswith("text/html"))


def timed(request: Callable[[], Any]) -> tuple[float, float]:
    """Seconds by the clock, and of CPU."""
    clock, cpu = time.perf_counter(), time.process_time()
    response = request()
    if response.status_code != 200:
        raise SystemExit(f"{response.request['PATH_INFO']} answered {response.status_code}.")
    return time.perf_counter() - clock, time.process_time() - cpu


def time_edits(client: Client, stored: "StoredPlan", rounds: int = 20) -> bool:
    """Each edit is undone, so all start from the generated plan."""
    draw, facts, plan = random.Random(0), stored.facts(), stored.tables()
    runs = [run for run in plan.runs if len(facts.lines_for(run.style, run.material)) > 1]
    times: dict[str, list[tuple[float, float]]] = {}

    def post(name: str, page: str, **fields: object) -> None:
        stored.refresh_from_db(fields=["revision"])
        url, data = reverse(page, args=[stored.pk]), fields | {"revision": stored.revision}
        times.setdefault(name, []).append(timed(partial(client.post, url, data, HTTP_HX_REQUEST="true")))

    for page in ("planning:months", "planning:lines"):  # a planner opens the page before editing on it
        client.get(reverse(page, args=[stored.pk]))
    for run in draw.sample(runs, min(rounds, len(runs))):
        where = {"month": run.month, "style": run.style, "material": run.material}
        month = draw.choice([month for month in facts.months if month != run.month])
        line = draw.choice([line for line in facts.lines_for(run.style, run.material) if line != run.line])
        for name, page, fields in (
            ("type a quantity", "planning:months", {"do": "set", "quantity": run.quantity // 2}),
            ("move a batch", "planning:months", {"do": "move", "to": month}),
            ("move a run", "planning:lines", {"do": "move-run", "line": run.line, "to": line}),
        ):
            post(name, page, **where, **fields)
            post("undo", page, do="undo")
    print(f"{'edit':20} {'median ms':>10} {'slowest ms':>11} {'median CPU ms':>14}")
    for name, taken in times.items():
        clock, cpu = ([1000 * seconds for seconds in column] for column in zip(*taken, strict=True))
        print(f"{name:20} {statistics.median(clock):10.0f} {max(clock):11.0f} {statistics.median(cpu):14.0f}")
    return all(clock <= EDIT_TARGET for taken in times.values() for clock, _cpu in taken)


def time_pages(client: Client, stored: "StoredPlan") -> bool:
    from planning.actuals import situation
    from planning.models import documents

    rows = []
    for name, url, response in crawl(client, stored.get_absolute_url()):
        documents.open_input.cache_clear()
        documents.open_facts.cache_clear()
        documents.open_content.cache_clear()
        situation.remembered_progress.cache_clear()
        first, again = (timed(partial(client.get, url, follow=True)) for _ in range(2))
        rows.append((is_page(response), *first, again[0], name))
    for title, wanted in (("page", True), ("download", False)):
        found = sorted((row[1:] for row in rows if row[0] == wanted), reverse=True)
        print(f"\n{f'{title}, slowest of {len(found)}':50} {'first ms':>9} {'CPU ms':>7} {'again ms':>9}")
        for clock, cpu, repeated, name in found[: 20 if wanted else 5]:
            print(f"{name:50} {1000 * clock:9.0f} {1000 * cpu:7.0f} {1000 * repeated:9.0f}")
    return all(clock <= PAGE_TARGET for page, clock, *_rest in rows if page)


def factory_named(name: str) -> Factory:
    """A synthetic one is in its second month, so that it has output."""
    if name not in synthetic.SIZES:
        return read_factory(name)
    return synthetic.generate(
        name, start=periods.first_day(periods.add_months(periods.month_of(dt.date.today()), -1))
    )


def measure(args: argparse.Namespace) -> bool:
    from django.core.management import call_command

    from accounts.models import User
    from planning import plans

    met = True
    for part, name in (("edits", args.edits), ("pages", args.pages)):
        if name:
            call_command("flush", interactive=False)
            user, client = User.objects.create_user("admin", role="admin"), Client(SERVER_NAME="localhost")
            client.force_login(user, "django.contrib.auth.backends.ModelBackend")
            print(f"\n{part} on {name}")
            stored = furnish(factory_named(name), user, args.time_limit)
            if part == "edits":
                met &= time_edits(client, plans.reopen(stored.months[0], user))
            else:
                met &= time_pages(client, stored)
    return met


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edits", default="limit", metavar="FACTORY", help="empty to leave this part out")
    parser.add_argument("--pages", default="tenfold", metavar="FACTORY", help="empty to leave this part out")
    parser.add_argument("--time-limit", type=float, default=30, help="seconds in which to make each plan")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        os.environ.update(SEAMPLAN_HOME=home, DATABASE_URL="", REDIS_URL="")
        logging.disable(logging.INFO)
        open_database()
        met = measure(args)
    print(f"\nAn edit within {EDIT_TARGET} s and a page within {PAGE_TARGET} s: {'met' if met else 'MISSED'}")
    return int(not met)


if __name__ == "__main__":
    raise SystemExit(main())
