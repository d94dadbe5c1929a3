"""What every method shares: the indexed input, capacity, stock, frozen work, the plan and the clock."""
