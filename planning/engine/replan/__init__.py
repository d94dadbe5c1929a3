"""Planning again from a day's position, as near to the plan in force as can be."""
