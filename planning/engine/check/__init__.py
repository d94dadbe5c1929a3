"""The one checker: hard rules, goals, the verdict and its wording."""
