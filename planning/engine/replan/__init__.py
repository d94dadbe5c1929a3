"""Model G: what really happened, and what is left to plan."""

from planning.engine.replan.settle import from_date
from planning.engine.replan.standing import Standing

__all__ = ["Standing", "from_date"]
