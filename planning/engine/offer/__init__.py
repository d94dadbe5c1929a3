"""Model A: what to offer at the trade fair."""
