"""How the engine, and all that works on stored plans, says no."""


class Refused(Exception):
    """What was asked cannot be done; the message tells a planner why."""
