"""How long a promise takes, the causes of all missed orders, and one order's remedies."""

import argparse
import datetime as dt
import random
import statistics
import time
from pathlib import Path

from benchmarks.factories import NAMES, factory_named
from factory.tables.write import write_factory
from planning.engine.chances import scatter_of
from planning.engine.lateness.causes import causes
from planning.engine.lateness.remedies import remedies
from planning.engine.method import Options
from planning.engine.promise.answering import answer
from planning.engine.promise.enquiry import Enquiry
from planning.engine.promise.standing import Effort, Proposal, Standing
from planning.engine.promise.summing_up import summed_up
from planning.engine.schedule.facts import ScheduleFacts
from planning.engine.schedule.method import solve
from planning.export import write_plan

QUANTITIES = (500, 2000, 6000, 20_000)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("factory", nargs="?", default="medium", help=NAMES)
    parser.add_argument("--time-limit", type=float, default=20, help="for the schedule that is asked")
    parser.add_argument("--enquiries", type=int, default=12)
    parser.add_argument("--remedies", type=int, default=3, help="how many late orders")
    parser.add_argument("--effort", type=int, default=1)
    parser.add_argument("--keep", type=Path, help="a folder for each proposal's factory and plan")
    args = parser.parse_args()
    book = factory_named(args.factory).for_schedule()
    plan = solve(book, Options(time_limit=args.time_limit)).plan
    standing, effort = Standing(ScheduleFacts(book), plan), Effort(times=args.effort)
    _promises(standing, args.enquiries, effort, args.keep)
    began = time.monotonic()
    missed = causes(Standing(ScheduleFacts(book), plan))
    print(f"Causes of {len(missed)} missed orders: {time.monotonic() - began:.2f} s")
    for n, key in enumerate(random.Random(0).sample(list(missed), min(args.remedies, len(missed)))):
        began, found = time.monotonic(), remedies(standing, key, effort)
        seconds, due = time.monotonic() - began, standing.facts.due(key)
        print(f"{seconds:5.1f} s  {key.reference}, due {due}: {missed[key].sentence}")
        for proposal in found:
            print(f"         {'. '.join(proposal.words)}: {proposal.schedule.ready[key]}")
            _keep(proposal, args.keep, f"remedy-{n}-{proposal.kind}")


def _promises(standing: Standing, count: int, effort: Effort, keep: Path | None) -> None:
    """Each is timed with both of its dates, as the page gives them."""
    book, rng, seconds = standing.facts.book, random.Random(0), []
    scatter = scatter_of(standing.facts)
    for n in range(count):
        order, cloth = rng.choice(book.orders), book.horizon.first + dt.timedelta(rng.randint(1, 45))
        enquiry = Enquiry(order.style, QUANTITIES[n % len(QUANTITIES)], order.material, cloth=cloth)
        began, cpu, found = time.monotonic(), time.process_time(), answer(standing, enquiry, effort)
        offers = [summed_up(standing, proposal, enquiry.key, scatter) for proposal in found.proposals]
        seconds.append(time.monotonic() - began)
        print(
            f"{seconds[-1]:5.2f} s ({time.process_time() - cpu:.2f} s of CPU)  {enquiry.quantity:6,} pieces:"
            f" {found.promised}, alone {found.bound}, orders moved: {sum(o.orders_moved for o in offers)}"
        )
        for proposal in found.proposals:
            _keep(proposal, keep, f"promise-{n}")
    if seconds:
        print(f"Promises: median {statistics.median(seconds):.2f} s, slowest {max(seconds):.2f} s")


def _keep(proposal: Proposal, folder: Path | None, name: str) -> None:
    if folder:
        after = proposal.schedule
        write_factory(after.facts.book, folder / name / "factory")
        write_plan(after.plan, after.verdict.problems, after.verdict.score.figures(), folder / name / "plan")


if __name__ == "__main__":
    main()
