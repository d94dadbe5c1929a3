"""Text to a core image, and back."""
