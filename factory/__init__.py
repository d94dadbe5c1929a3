"""What the factory is and has."""
