"""Measurements of speed, memory and plan quality."""
