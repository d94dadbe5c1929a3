"""Where the factory stands on one morning. Every plan starts from here."""

from planning.engine.position.position import Position, first_day

__all__ = ["Position", "first_day"]
