"""Files to records and back, free of Django. `spec.TABLES` describes every table."""
