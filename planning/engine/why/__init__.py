"""Why a plan misses a goal, and what would help."""

from planning.engine.why.explaining import explain
from planning.engine.why.findings import Explanation, Finding

__all__ = ["Explanation", "Finding", "explain"]
