"""The schedule: orders with dates, as strips on lines."""
