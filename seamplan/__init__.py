"""Wiring: settings, routes, the Celery app and the command line."""

import gc

# Tables, models and plans are a great many objects and little garbage. At Python's usual threshold, looking
# for it takes a good part of an import or a large page.
gc.set_threshold(50_000)
