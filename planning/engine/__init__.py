"""Records in, plans out. No Django, no files."""
