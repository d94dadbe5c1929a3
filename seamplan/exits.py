"""How a command ends when it cannot do its work."""

FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130


class Refused(Exception):
    """The command cannot do what was asked; the message says why and what to do instead."""
