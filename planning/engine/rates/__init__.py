"""Model C: how fast each line really sews each style."""

from planning.engine.rates.estimates import Estimate, Estimates, estimate

__all__ = ["Estimate", "Estimates", "estimate"]
