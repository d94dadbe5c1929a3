"""The pages of the input tables."""
