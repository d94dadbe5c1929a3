"""The printed sheets: one module for each, and `paper` for what they share."""
