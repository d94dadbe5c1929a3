"""The planning board of a schedule. The rules are in `planning.engine.board`; this draws and asks."""
