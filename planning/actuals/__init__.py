"""What really happened: recording it, replanning from it, and learning the rates from it."""
