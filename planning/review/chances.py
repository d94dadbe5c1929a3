"""The chances of a stored schedule's orders, for its pages and the API."""

from dataclasses import dataclass
from functools import lru_cache

from django.utils.translation import gettext as _

from factory.listing import Cell
from planning.engine.chances import Chance, Scatter, basis, chances, scatter_of
from planning.engine.chances.replays import SURE
from planning.engine.core.keys import OrderKey
from planning.engine.core.plan import Completion
from planning.engine.schedule.facts import ScheduleFacts
from planning.models import StoredPlan, documents


@dataclass(frozen=True)
class Chances:
    facts: ScheduleFacts
    scatter: Scatter
    orders: dict[OrderKey, Chance]

    @property
    def basis(self) -> list[str]:
        return basis(self.facts, self.scatter)

    def at_risk(self, row: Completion) -> bool:
        """Planned on time, but late in more than one replay of ten."""
        return row.days_late == 0 and self.orders[row.order].on_time < SURE

    def cell(self, row: Completion) -> Cell:
        return Cell(
            self.orders[row.order].percent, note=_("at risk") if self.at_risk(row) else "", tone="warn"
        )


def of_plan(stored: StoredPlan) -> Chances:
    """From the records as they were when the schedule was made. Refuses a quarter plan."""
    return _remembered(stored.schedule_facts(), bytes(stored.document))


_scatter = lru_cache(maxsize=4)(scatter_of)  # an edit changes the plan, and not the records


@lru_cache(maxsize=4)
def _remembered(facts: ScheduleFacts, document: bytes) -> Chances:
    scatter = _scatter(facts)
    return Chances(facts, scatter, chances(facts, documents.open_content(document).draft.plan, scatter))
