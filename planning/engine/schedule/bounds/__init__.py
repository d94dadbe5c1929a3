"""What no schedule can beat: each order's earliest day, the least lateness and the fewest hours."""

from planning.engine.schedule.bounds.earliest import earliest_ready, late_in_any_plan
from planning.engine.schedule.bounds.goals import Bounds

__all__ = ["Bounds", "earliest_ready", "late_in_any_plan"]
