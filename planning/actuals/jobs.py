"""Importing this registers the jobs `rates` and `replan`."""

from planning.actuals import estimating, replanning

__all__ = ["estimating", "replanning"]
