"""Hand edits of a plan, and what follows from them."""
