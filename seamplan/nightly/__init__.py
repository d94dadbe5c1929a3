"""What Seamplan does by itself every night. Each task is an ordinary job, so any worker can run it."""
