"""Background work: register a `Kind`, then `submit` jobs of it.

docs/administrator/operations.md says what happens after each fault.
"""

from planning.jobs.kinds import Failed, Kind, register, result_url
from planning.jobs.presence import unattended_queues
from planning.jobs.table import cancel, retry, submit

__all__ = ["Failed", "Kind", "cancel", "register", "result_url", "retry", "submit", "unattended_queues"]
