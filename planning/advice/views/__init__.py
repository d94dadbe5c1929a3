"""The pages, and the parts of other pages, that give advice."""
