"""Finds good values for the months model: LP relaxation, repair, large neighbourhood search, rounding."""
