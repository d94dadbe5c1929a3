"""What `seamplan plan` prints: progress while it works, and a summary at the end."""

import math
import time
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TextIO

from factory.records import DatedBook, Quarter
from factory.text import Number, figure, in_money, month_name
from planning.engine.check.schedule_goals import late_in_words
from planning.engine.core.plan import totals
from planning.engine.method import Progress, Result

PROBLEMS_SHOWN = 5


class PrintedFigures(NamedTuple):
    title: str
    rows: list[tuple[str, str]]  # a label and its text


class ProgressLines:
    """A line whenever there is news, so that a log reads as well as a terminal."""

    def __init__(self, stream: TextIO, began: float) -> None:
        self.stream, self.began, self.last = stream, began, ""

    def __call__(self, progress: Progress) -> None:
        news = progress.stage
        if (score := progress.score) and score.line_hours is not None:
            news += f": {figure(score.line_hours)} line hours, late orders: {score.late_orders}"
            news += f", {figure(score.unplanned_pieces)} pieces unplanned" if score.unplanned_pieces else ""
        elif score:
            small = score.small_batches + score.small_runs
            missed: dict[str, Number] = {
                "unplanned": score.unplanned_value,
                "late": score.late_value,
                "small": small,
            }
            news += f": {figure(score.cost_hours)} cost hours"
            news += "".join(f", {figure(amount)} {word}" for word, amount in missed.items() if amount)
            if progress.bound_hours:
                news += f" (no fewer than {figure(progress.bound_hours)} possible)"
        if news != self.last:
            self.last = news
            print(f"{time.monotonic() - self.began:5.1f} s  {news}", file=self.stream)


def summary_lines(
    figures: PrintedFigures, result: Result, advice: Sequence[tuple[str, str]]
) -> Iterator[str]:
    yield figures.title
    yield from (f"  {label:<15}{text}" for label, text in figures.rows)
    yield from result.notes
    problems = result.verdict.problems
    if broken := result.verdict.broken:
        yield f"This plan cannot be sewn as it is: it breaks hard rules ({len(broken)})."
    if problems:
        yield f"Problems ({len(problems)}):"
    told = {""}
    for n, problem in enumerate(problems[:PROBLEMS_SHOWN]):
        cause_and_remedy = advice[n] if advice else ()
        yield f"  {problem.message}"
        yield from (f"    {text}" for text in cause_and_remedy if text not in told)
        told.update(cause_and_remedy)
    if len(problems) > PROBLEMS_SHOWN:
        yield f"  and {len(problems) - PROBLEMS_SHOWN} more in the problems table"


def schedule_figures(book: DatedBook, result: Result) -> PrintedFigures:
    score, orders = result.verdict.score, result.plan.completions
    on_time = sum(order.days_late == 0 for order in orders)
    pieces = sum(row.quantity for row in result.plan.months)
    until = f", until {result.plan.days[-1].date}" if result.plan.days else ""
    late = f"orders: {figure(score.late_orders or 0)}; piece-days: {figure(score.late_piece_days or 0)}"
    rows = [
        ("On time", f"{figure(on_time)} of {figure(len(orders))} orders"),
        ("Pieces", figure(pieces) + until),
        ("Unplanned", f"{figure(score.unplanned_pieces)} pieces" if score.unplanned_pieces else "nothing"),
        ("Late", late if score.late_orders else "nothing"),
        ("Line hours", f"{figure(score.line_hours or 0)}; changeovers: {figure(score.changeovers or 0)}"),
    ]
    rows += zip(("Best possible", "", ""), _what_is_proven(result), strict=False)
    if score.extra_profit:
        rows.append(("Extra profit", in_money(score.extra_profit, book.settings.currency)))
    return PrintedFigures(f"Schedule from {book.horizon.first}", rows)


def _what_is_proven(result: Result) -> Iterator[str]:
    score = result.verdict.score
    late, hours = round(float(score.late_piece_days or 0), 2), round(float(score.line_hours or 0), 2)
    plan = "plan that leaves out as little" if score.unplanned_pieces else "plan"
    if result.bound_late_orders:
        yield late_in_words(score.late_orders or 0, result.bound_late_orders)
    if late and (least := result.bound_late_piece_days):
        limit = "is less late" if least >= late else f"has under {figure(math.floor(least))} late piece-days"
        yield f"No {plan} {limit}."
    if result.bound_line_hours and hours:
        percent = math.ceil(round(1000 * max(1 - result.bound_line_hours / hours, 0), 6)) / 10
        saving = f"saves more than {percent:g}% of the line hours" if percent else "takes fewer line hours"
        yield f"No equally punctual {plan} {saving}."


def quarter_figures(quarter: Quarter, result: Result) -> PrintedFigures:
    return PrintedFigures(f"Plan for {quarter.name}", list(_quarter_rows(quarter, result)))


def _quarter_rows(quarter: Quarter, result: Result) -> Iterator[tuple[str, str]]:
    score, settings = result.verdict.score, quarter.settings

    def money(value: Number) -> str:
        return in_money(value, settings.currency)

    pieces = totals(result.plan.months, lambda row: row.month)
    yield "Pieces", ", ".join(f"{month_name(month)} {figure(pieces[month])}" for month in quarter.months)
    unplanned = f"{figure(score.unplanned_pieces)} pieces, worth {money(score.unplanned_value)}"
    yield "Unplanned", unplanned if score.unplanned_pieces else "nothing"
    if result.hours_short_percent:
        yield "Hours short", f"every order would fit with {result.hours_short_percent:g}% more hours"
    late = f"{money(score.late_value)}; milestones missed: {score.missed_milestones}"
    if settings.fine_percent:
        late += f"; fines at risk: {money(float(score.late_value) * float(settings.fine_percent) / 100)}"
    yield "Late", late if score.late_value else "nothing"
    yield "Small", f"batches: {score.small_batches}, runs: {score.small_runs}"
    yield (
        "Cost hours",
        f"{figure(score.cost_hours)} ({figure(score.sewing_hours)} sewing; runs: {score.runs})",
    )
    if result.bound_hours is not None and score.cost_hours:
        distance = max(1 - result.bound_hours / float(score.cost_hours), 0)
        yield (
            "Best possible",
            f"no plan that misses as little saves more than {distance:.2%} of the cost hours",
        )
    yield "Extra profit", money(score.extra_profit)
