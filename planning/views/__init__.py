"""The pages of plans and jobs."""
