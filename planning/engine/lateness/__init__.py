"""Why an order of a schedule is late or unplanned, and the least that would help."""
