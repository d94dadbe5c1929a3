"""Real installations for tests: servers and workers as processes, on data of their own."""
