"""The quarter plan: models B, D, E and F, by months."""
