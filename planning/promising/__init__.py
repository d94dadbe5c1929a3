"""Promised dates, free capacity, and the causes and remedies of late orders, for stored schedules."""
