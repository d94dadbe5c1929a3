"""The REST API of plans and jobs."""
