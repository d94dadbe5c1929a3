"""The months model as arrays: which column is which lot, run and batch."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from planning.engine.quarter.model import Choice, MonthsModel
from planning.engine.solver import Floats, Indices, Mask, Model

NOTHING = 1e-4  # fewer pieces than this are the solver's noise


@dataclass(frozen=True, slots=True)
class Choices:
    """The batches, or the runs. Styles are numbered from 0."""

    sewn: Indices  # columns
    small: Indices  # columns, or -1
    least: Floats
    style: Indices
    lots: Indices  # the columns of all lots
    of_lot: Indices  # and the choice that each belongs to

    def pieces(self, values: Floats) -> Floats:
        return np.bincount(self.of_lot, values[self.lots], len(self.sewn)).astype(float)

    def chosen(self, values: Floats) -> Mask:
        return values[self.sewn] > 0.5

    def marked_small(self, values: Floats) -> Mask:
        return (self.small >= 0) & (values[self.small] > 0.5)


def _choices(model: Model, choices: Collection[Choice], styles: list[int]) -> Choices:
    return Choices(
        sewn=model.columns(choice.sewn for choice in choices),
        small=np.array([-1 if c.small is None else model.column(c.small) for c in choices], dtype=np.int32),
        least=np.array([choice.least for choice in choices], dtype=float),
        style=np.array(styles, dtype=np.int32),
        lots=model.columns(lot for choice in choices for lot in choice.lots),
        of_lot=np.repeat(np.arange(len(choices), dtype=np.int32), [len(c.lots) for c in choices]),
    )


class Layout:
    def __init__(self, months: MonthsModel) -> None:
        model = months.model
        style = {code: n for n, code in enumerate(dict.fromkeys(key.style for key in months.batches))}
        line = {code: n for n, code in enumerate(dict.fromkeys(key.line for key in months.runs))}
        month = {code: n for n, code in enumerate(months.facts.months)}
        batch = {key: n for n, key in enumerate(months.batches)}
        self.styles = len(style)
        self.batches = _choices(model, months.batches.values(), [style[key.style] for key in months.batches])
        self.runs = _choices(model, months.runs.values(), [style[key.style] for key in months.runs])
        # The line and month whose hours each run takes.
        self.fund = np.array(
            [len(month) * line[key.line] + month[key.month] for key in months.runs], dtype=np.int32
        )
        self.batch_of_run = np.array([batch[key.batch] for key in months.runs], dtype=np.int32)
        self.most = np.array([months.most[run.sewn] for run in months.runs.values()], dtype=float)
        self.sole = model.columns(months.sole.values())
        self.batch_of_sole = np.array([batch[key] for key in months.sole], dtype=np.int32)
        self.shares = model.columns(months.shares.pieces.values())
        self.style_of_share = np.array(
            [style.get(share.claim.product.style, 0) for share in months.shares.pieces], dtype=np.int32
        )
        self.margins = model.columns(months.margins)
        self.margin_piece = np.array(list(months.margins.values()))
        self.ordered = np.array([months.ordered[code] for code in style], dtype=float)
        # A row for each lead of one month over another: how each batch counts, and what the lead may be.
        self.leads = np.array([model.vector(lead)[self.batches.sewn] for lead in months.leads]).reshape(
            -1, len(batch)
        )
        allowed = months.facts.settings.max_batch_spread
        self.leads_allowed = np.array([allowed - lead.constant for lead in months.leads])
        facts = months.facts
        self._may_be_sole = np.array(
            [facts.settled_runs[key] == facts.settled_batches[key.batch] for key in months.runs], dtype=bool
        )

    def style_of_column(self, count: int) -> Indices:
        """For each yes-or-no column; -1 for the others."""
        style = np.full(count, -1, dtype=np.int32)
        style[self.sole] = self.batches.style[self.batch_of_sole]
        for choices in (self.batches, self.runs):
            style[choices.sewn] = choices.style
            style[choices.small[choices.small >= 0]] = choices.style[choices.small >= 0]
        return style

    def troubled_styles(self, values: Floats) -> Indices:
        """Those with a small batch or run, once for each."""
        return np.concatenate([c.style[c.marked_small(values)] for c in (self.batches, self.runs)])

    def with_choices(self, values: Floats) -> Floats:
        """The same quantities, with every yes-or-no set to what they amount to."""
        values = values.copy()
        sewn = self.runs.pieces(values) > NOTHING
        runs_in_batch = np.bincount(self.batch_of_run, sewn, len(self.batches.sewn))
        short_run = sewn & (self.runs.pieces(values) < self.runs.least - NOTHING)
        excused = short_run & self._may_be_sole & (runs_in_batch[self.batch_of_run] == 1)
        short_batch = (runs_in_batch > 0) & (self.batches.pieces(values) < self.batches.least - NOTHING)
        values[self.runs.sewn], values[self.batches.sewn] = sewn, runs_in_batch > 0
        values[self.sole] = np.isin(self.batch_of_sole, self.batch_of_run[excused])
        for choices, small in ((self.runs, short_run & ~excused), (self.batches, short_batch)):
            values[choices.small[choices.small >= 0]] = small[choices.small >= 0]
        return values
