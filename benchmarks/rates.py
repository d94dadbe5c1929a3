"""How well model C predicts: `python -m benchmarks.rates [FACTORY [NEXT_MONTH.csv]]`.

With no argument, on synthetic records whose true rates are known. With a factory, on the later part of
its own output. With a file of line, style, quantity and hours, on that file.
"""

import argparse
import csv
import datetime as dt
import math
import random
import time
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import Path
from statistics import fmean, median

from factory.records import Factory, Line, Output, Rate, Settings, Style
from factory.tables.read import read_factory
from planning.engine.rates import Estimate, estimate

Pair = tuple[str, str]
Sums = dict[Pair, tuple[int, float]]  # pieces and hours
START = dt.date(2027, 1, 1)


@dataclass(frozen=True)
class World:
    """How synthetic records come about. Spreads are standard deviations of logs."""

    lines: int = 8
    styles: int = 30
    days: int = 60
    pair_spread: float = 0.08
    noise: float = 0.12
    fixed_shifts: bool = False  # the pieces vary instead of the hours
    faults: float = 0.0  # the share of days with no pieces, and the same share with a figure ten times off


WORLDS = {
    "noisy hours": World(),
    "noisy pieces": World(fixed_shifts=True),
    "empty days and slips of the pen": World(faults=0.04),
    "pairs all unlike": World(pair_spread=0.25),
    "very steady": World(noise=0.02),
    "very noisy": World(noise=0.35),
    "two lines, two weeks": World(lines=2, styles=6, days=10),
}


def synthetic(world: World, seed: int) -> tuple[Factory, dict[Pair, float]]:
    """A factory whose rates table holds the norms, and its true rates."""
    draw = random.Random(seed)
    styles = [Style(f"S{n}", "", Decimal(draw.randint(100, 450)) / 10) for n in range(world.styles)]
    lines = [Line(f"L{n}", "") for n in range(world.lines)]
    level = draw.lognormvariate(0.2, 0.15)
    factor = {row.code: draw.lognormvariate(0, 0.15) for row in lines}
    factor |= {row.code: draw.lognormvariate(0, 0.1) for row in styles}
    truth = {
        (line.code, style.code): float(style.minutes)
        * level
        * factor[line.code]
        * factor[style.code]
        * draw.lognormvariate(0, world.pair_spread)
        for line in lines
        for style in styles
    }
    output = []
    for line in lines:
        style = draw.choice(styles)
        for day in range(world.days):
            style = draw.choice(styles) if draw.random() < 0.25 else style
            pieces, hours = _day(world, truth[line.code, style.code], draw)
            output.append(Output(START + dt.timedelta(day), line.code, style.code, "M", pieces, hours))
    # A true rate is all the hours over all the pieces, of good days, bad days and empty days.
    mean_luck = math.exp(world.noise**2 / (-2 if world.fixed_shifts else 2)) / (1 - world.faults)
    truth = {pair: minutes * mean_luck for pair, minutes in truth.items()}
    rates = tuple(Rate(line.code, style.code, style.minutes) for line in lines for style in styles)
    return Factory(
        Settings(START), (), (), tuple(styles), (), tuple(lines), rates=rates, output=tuple(output)
    ), truth


def _day(world: World, minutes: float, draw: random.Random) -> tuple[int, Decimal]:
    hours, luck = draw.uniform(100, 200), draw.lognormvariate(0, world.noise)
    pieces = round(hours * 60 / minutes / (luck if world.fixed_shifts else 1))
    hours *= 1 if world.fixed_shifts else luck
    if (fault := draw.random()) < world.faults:
        pieces = 0
    elif fault < 2 * world.faults:
        pieces, hours = draw.choice([(pieces * 10, hours), (pieces, hours * 10)])
    return pieces, round(Decimal(hours), 2)


def covers(row: Estimate, truth: float) -> bool:
    return row.low is not None and row.high is not None and row.low <= truth <= row.high


def recovery(seeds: int) -> None:
    print("Mean error against the true rate, and how often the 90% range holds it")
    print(f"{'':32} {'average':>8} {'seen':>8} {'in range':>8} {'unseen':>8} {'in range':>8}")
    for name, world in WORLDS.items():
        rows = []
        for seed in range(seeds):
            factory, truth = synthetic(world, seed)
            rows += [(row, truth[row.line, row.style]) for row in estimate(factory).rows]
        figures = [fmean(abs(row.hours * 60 / row.pieces / true - 1) for row, true in rows if row.pieces)]
        for seen in (True, False):
            group = [(row, true) for row, true in rows if bool(row.pieces) == seen]
            figures.append(fmean(abs(float(row.minutes) / true - 1) for row, true in group))
            figures.append(fmean(covers(row, true) for row, true in group))
        print(f"{name:32}", *(f"{figure:8.1%}" for figure in figures))


def sums(rows: Iterable[tuple[str, str, int, float]]) -> Sums:
    found: Sums = defaultdict(lambda: (0, 0.0))
    for line, style, pieces, hours in rows:
        found[line, style] = found[line, style][0] + pieces, found[line, style][1] + hours
    return dict(found)


def sums_of(output: Iterable[Output]) -> Sums:
    return sums((row.line, row.style, row.quantity, float(row.hours)) for row in output if row.hours)


def predictions(factory: Factory, pairs: Iterable[Pair]) -> dict[str, Mapping[Pair, float]]:
    """Minutes by model C, and by the three plain ways that it has to beat."""
    pairs = list(pairs)
    norm = {style.code: float(style.minutes) for style in factory.styles}
    past = sums_of(factory.output)
    factor = sum(h for _, h in past.values()) * 60 / sum(n * norm[s] for (_, s), (n, _) in past.items())
    average = {pair: hours * 60 / pieces for pair, (pieces, hours) in past.items() if pieces}
    return {
        "norms": {pair: norm[pair[1]] for pair in pairs},
        "average": {pair: average.get(pair, factor * norm[pair[1]]) for pair in pairs},
        "scaled": {pair: factor * norm[pair[1]] for pair in pairs},
        "model C": {(row.line, row.style): float(row.minutes) for row in estimate(factory, pairs).rows},
    }


def score(label: str, factory: Factory, later: Sums) -> None:
    began, spent = time.process_time(), sum(hours for _, hours in later.values())
    found = predictions(factory, later)
    errors = {
        name: sum(abs(n * minutes[pair] / 60 - hours) for pair, (n, hours) in later.items()) / spent
        for name, minutes in found.items()
    }
    total = sum(n * found["model C"][pair] / 60 for pair, (n, _) in later.items()) / spent
    typical = median(n * found["model C"][pair] / 60 / hours for pair, (n, hours) in later.items() if hours)
    print(
        f"{label}:",
        ", ".join(f"{name} {error:.3f}" for name, error in errors.items()),
        f"(predicted over spent hours: {total:.2f} in all, median {typical:.2f};",
        f"{time.process_time() - began:.1f} CPU s)",
    )


def validation(factory: Factory) -> None:
    """Learns from the days before a cut and predicts the rest, for five cuts."""
    days = sorted({row.date for row in factory.output})
    for tenths in (3, 4, 5, 6, 7):
        cut = days[len(days) * tenths // 10]
        earlier = replace(factory, output=tuple(row for row in factory.output if row.date < cut))
        score(f"from {cut}", earlier, sums_of(row for row in factory.output if row.date >= cut))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("factory", nargs="?", type=Path)
    parser.add_argument("next_month", nargs="?", type=Path)
    parser.add_argument("--seeds", type=int, default=20)
    args = parser.parse_args()
    if not args.factory:
        recovery(args.seeds)
        return
    factory = read_factory(args.factory, need=("styles", "lines", "output"))
    print("Sum of absolute errors over sum of hours")
    if not args.next_month:
        validation(factory)
        return
    with args.next_month.open(encoding="utf-8-sig", newline="") as file:
        rows = [(r["line"], r["style"], int(r["quantity"]), float(r["hours"])) for r in csv.DictReader(file)]
    score("next month", factory, sums(rows))


if __name__ == "__main__":
    main()
