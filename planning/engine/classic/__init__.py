"""The methods of 1968: Gabovich's algorithm for the months, Vogel's approximation for the lines."""

from planning.engine.classic.method import solve

__all__ = ["solve"]
