"""One module for each `seamplan` command."""
