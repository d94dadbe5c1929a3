"""How quickly the planning board answers: `python -m benchmarks.board [FACTORY] [--time-limit SECONDS]`.

A FACTORY is a synthetic dated size or a path. It is scheduled, served by `seamplan serve` on SQLite, and
worked in Chromium at 1920x1080 by real pointer events. Times are taken in the browser. Exits with 1 if a
target is missed.
"""

import argparse
import os
import random
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from django.test import Client
from playwright.sync_api import Page, sync_playwright

from benchmarks.factories import factory_named
from seamplan.startup import open_database

OPEN_TARGET, DROP_TARGET, FRAME_TARGET = 1500, 300, 34  # ms; the last is 30 frames a second
BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")

# Notes when the first strip is on the screen, and when a drop's answer is drawn and saved.
WATCH = """
window.times = {};
const painted = (name) => requestAnimationFrame(() => setTimeout(() => times[name] ??= performance.now()));
addEventListener("pointerup", () => times = { dropped: performance.now() }, true);
new MutationObserver(() => {
  if (document.querySelector(".strip")) painted("usable");
  const status = document.getElementById("status");
  if (times.dropped && status.textContent.startsWith("Saving")) painted("drawn");
  if (times.dropped && status.textContent.startsWith("Moved")) painted("saved");
  if (times.dropped && status.className === "bad") times.refused = true;
}).observe(document, { childList: true, subtree: true });
"""
SCROLL = """async () => {
  const board = document.getElementById("board"), frames = [];
  for (let n = 0, last = await new Promise(requestAnimationFrame); n < 120; n++) {
    board.scrollBy(20, 30);
    const now = await new Promise(requestAnimationFrame);
    frames.push(now - last);
    last = now;
  }
  board.scrollTo(0, 0);
  for (let n = 0; n < 3; n++) await new Promise(requestAnimationFrame);  // until the top rows are drawn again
  return frames;
}"""


def furnish(name: str, time_limit: float) -> tuple[int, dict[str, str]]:
    """The schedule's id, and a planner's cookies."""
    from accounts.models import User
    from factory import store
    from planning import plans
    from planning.jobs import runner

    store.save_factory(factory_named(name))
    user, client = User.objects.create_user("planner", role="planner"), Client()
    stored, _job = plans.generate("", user, method="schedule", time_limit=time_limit)
    while job := runner.claim_next(["planning"]):
        runner.run(job)
    stored.refresh_from_db()
    print(f"{name}: {len(stored.records().lines)} lines, {len(stored.tables().strips):,} strips")
    client.force_login(user, "django.contrib.auth.backends.ModelBackend")
    return stored.pk, {cookie.key: cookie.value for cookie in client.cookies.values()}


@contextmanager
def served() -> Iterator[str]:
    command = [sys.executable, "-u", "-m", "seamplan", "serve", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            found = (re.search(r"http://\S+/", line) for line in server.stdout or ())
            yield next(match for match in found if match).group()
        finally:
            server.terminate()


def time_opening(page: Page, url: str) -> float:
    page.goto(url)
    usable = float(page.wait_for_function("() => times.usable").json_value())
    page.wait_for_load_state("networkidle")
    return usable


def time_drops(page: Page, rounds: int) -> tuple[list[float], list[float]]:
    """Each drag goes straight to its place and lets go, so no earlier preview helps it."""
    dice = random.Random(0)
    drawn: list[float] = []
    saved: list[float] = []
    for _ in range(10 * rounds):
        boxes = page.locator(".strip:not(.frozen)").evaluate_all(
            "all => all.map(e => e.getBoundingClientRect())"
        )
        inside = [b for b in boxes if b["width"] > 20 and 200 < b["x"] < 1400 and 280 < b["y"] < 900]
        one, other = dice.sample(inside, 2)
        page.mouse.move(one["x"] + 8, one["y"] + 8)
        page.mouse.down()
        page.mouse.move(other["x"] + 2, other["y"] + 8)
        page.mouse.up()
        page.wait_for_function("() => times.saved || times.refused || !planner.ariaBusy")
        page.wait_for_load_state("networkidle")
        page.wait_for_timeout(300)
        if "saved" in (times := page.evaluate("times")):
            drawn.append(times.get("drawn", times["saved"]) - times["dropped"])
            saved.append(times["saved"] - times["dropped"])
        if len(saved) == rounds:
            break
    return drawn, saved


def report(what: str, times: Sequence[float], target: float | None = None) -> bool:
    """The median is held against the target."""
    median = statistics.median(times)
    met = target is None or median <= target
    verdict = f"target {target} ms{'' if met else ', MISSED'}" if target else ""
    print(f"{what:<46}{len(times):>4} × median {median:5.0f} ms, worst {max(times):5.0f} ms  {verdict}")
    return met


def measure(args: argparse.Namespace) -> bool:
    plan, cookies = furnish(args.factory, args.time_limit)
    chromium = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, BROWSERS)), None)
    with served() as address, sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=chromium, args=["--disable-background-networking"]
        )
        page = browser.new_page(viewport={"width": 1920, "height": 1080})
        page.set_default_timeout(120_000)
        page.context.add_cookies([{"name": k, "value": v, "url": address} for k, v in cookies.items()])
        page.add_init_script(WATCH)
        page.goto(f"{address}jobs/")  # the server has started, and has opened no plan
        page.wait_for_timeout(args.settle * 1000)
        first, *again = (time_opening(page, f"{address}plans/{plan}/board/") for _ in range(4))
        frames = page.evaluate(SCROLL)
        drawn, saved = time_drops(page, args.drops)
    met = [
        report("Usable, the first time since the server began", [first], OPEN_TARGET),
        report("Usable, later", again, OPEN_TARGET),
        report("A frame while scrolling", frames, FRAME_TARGET),
        report("A drop drawn, with what it does", drawn, DROP_TARGET),
        report("A drop checked and saved", saved),
    ]
    return all(met)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("factory", nargs="?", default="large")
    parser.add_argument("--time-limit", type=float, default=20, help="for making the schedule")
    parser.add_argument("--drops", type=int, default=12)
    parser.add_argument("--settle", type=float, default=8, help="seconds for the workers to start")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        os.environ.update(SEAMPLAN_HOME=home, DATABASE_URL="", REDIS_URL="")
        open_database()
        return 0 if measure(args) else 1


if __name__ == "__main__":
    sys.exit(main())
