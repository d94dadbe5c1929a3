"""Finds good values for the months model: rank the goals, dive, improve piece by piece, round."""
