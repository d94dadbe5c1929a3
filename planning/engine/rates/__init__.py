"""Model C: how fast each line really sews each style, and how fast it learns."""

from planning.engine.rates.estimates import Estimate, Estimates, ForSchedules, estimate

__all__ = ["Estimate", "Estimates", "ForSchedules", "estimate"]
