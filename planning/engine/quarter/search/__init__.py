"""Finds good values for the months model: rank the goals, sketch, mend, improve piece by piece, round."""
