"""What the factory should do."""
