"""A cause and the least remedy for every goal that a plan misses."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from factory.records import Quarter
from factory.text import gettext as _
from planning.engine.check.verdict import Kind, Problem
from planning.engine.core.clock import Clock
from planning.engine.core.plan import Plan
from planning.engine.method import Progress, Watch
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.why import causes
from planning.engine.why.changes import Change, changed, sentences
from planning.engine.why.findings import GOALS, Explanation, Finding, Goal, Reach, Remedy
from planning.engine.why.guess import guess_remedy, missing_rates

if TYPE_CHECKING:
    from planning.engine.why.elastic import Elastic

# Building the model cannot be interrupted, so it is begun only with this much time for each product and line.
SECONDS_A_PAIR = 0.001


def explain(
    quarter: Quarter, plan: Plan, problems: Sequence[Problem], time_limit: float = 5.0, watch: Watch = Watch()
) -> Explanation:
    """A goal that there is no time for gets an estimate, not the least remedy. Broken rules are skipped."""
    clock = Clock.after(time_limit, watch.cancelled)
    facts = QuarterFacts(quarter)
    findings: list[Finding] = []
    by_goal = defaultdict(list)
    beyond_help = defaultdict(list)
    for problem in (problem for problem in problems if not problem.kind.hard):
        if words := _beyond_help(facts, problem):
            beyond_help[words].append(problem)
        else:
            by_goal[GOALS[problem.kind]].append(problem)
    everything: tuple[Change, ...] = ()
    if by_goal:
        elastic = elastic_in_time(facts, plan, clock)
        reach = Reach(QuarterFacts(changed(quarter, missing_rates(facts, plan))))
        so_far: list[Problem] = []
        for number, goal in enumerate(sorted(by_goal)):
            watch.report(Progress(_("Looking for causes and remedies"), number / len(by_goal)))
            so_far += by_goal[goal]
            remedy = _least(elastic, goal, plan, reach, so_far, clock) or guess_remedy(facts, plan, so_far)
            watch.raise_if_cancelled()
            findings += _findings(facts, goal, remedy, reach.share_out(remedy.changes, so_far))
            everything = remedy.changes
    findings += [_plain(rows, words) for words, rows in beyond_help.items()]
    return Explanation(_merged(findings), everything)


def elastic_in_time(facts: QuarterFacts, plan: Plan, clock: Clock) -> "Elastic | None":
    if clock.left <= SECONDS_A_PAIR * sum(len(facts.lines_for(*product)) for product in facts.to_sew):
        return None
    from planning.engine.why.elastic import Elastic  # loads the solver, which a schedule does without

    return Elastic(facts, plan)


def _least(
    elastic: "Elastic | None", goal: Goal, plan: Plan, reach: Reach, problems: Sequence[Problem], clock: Clock
) -> Remedy | None:
    if elastic is None:
        return None
    from planning.engine.why.least import least_remedy

    styles = {style for problem in problems for style, _material in reach.products(problem)}
    return least_remedy(elastic, goal, plan, styles, clock)


def _beyond_help(facts: QuarterFacts, problem: Problem) -> tuple[str, str] | None:
    """Cause and advice for a problem that no change of hours, cloth, bans or pins would remove."""
    if problem.kind is Kind.BATCH_SPREAD:
        return causes.uneven()
    if problem.kind is Kind.PIN:
        return None
    last = problem.month if problem.kind is Kind.LATE else facts.months[-1]
    if not any(days for month, days in facts.days.items() if month <= last):
        return causes.too_late()
    return None if facts.lines else causes.no_lines()


def _findings(
    facts: QuarterFacts, goal: Goal, remedy: Remedy, shares: dict[Problem, tuple[Change, ...]]
) -> Iterator[Finding]:
    groups = defaultdict(list)
    leftovers = []
    for problem, changes in shares.items():
        if GOALS[problem.kind] is not goal:
            continue
        if problem.style in remedy.still_small:
            leftovers.append(problem)
        else:
            groups[changes].append(problem)
    for changes, problems in groups.items():
        if changes:
            why = causes.causes(facts, goal, problems, changes)
            yield Finding(tuple(problems), why, tuple(sentences(facts, changes)), changes, remedy.least)
        else:
            yield _plain(problems, causes.not_forced())
    if leftovers:
        yield _plain(leftovers, causes.leftover())


def _merged(findings: list[Finding]) -> tuple[Finding, ...]:
    """Where one remedy serves several goals it is told once, with the cause of the highest."""
    merged: dict[object, Finding] = {}
    for finding in findings:
        if first := merged.get(key := finding.changes or finding.causes):
            finding = replace(first, problems=first.problems + finding.problems)
        merged[key] = finding
    return tuple(merged.values())


def _plain(problems: Sequence[Problem], words: tuple[str, str]) -> Finding:
    return Finding(tuple(problems), words[:1], words[1:])
