"""A reconstruction of the Ural-4 computer, and the 1968 programs for it."""
