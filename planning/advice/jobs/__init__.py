"""The three kinds of job. Importing this package registers them."""

from planning.advice.jobs import offer, what_if, why

__all__ = ["offer", "what_if", "why"]
