"""Simulated annealing on the lines' sequences, compiled by numba. Import it only to search a schedule."""
