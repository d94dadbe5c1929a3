"""A schedule under a planner's hand: its edits, what they do, and the best place for an order."""
