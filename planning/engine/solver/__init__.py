"""The one place that talks to PuLP and HiGHS: limits, cancelling, and what was really proven.

A model is written in PuLP and compiled once into arrays. The search then solves it hundreds of times
with other bounds, which PuLP's own `solve` would each time translate anew.
"""

from planning.engine.solver.arrays import Floats, Indices, Mask
from planning.engine.solver.highs import BRIEF, Answer
from planning.engine.solver.model import Model, Sum, Variable, total, weighted
from planning.engine.solver.program import Program
from planning.engine.solver.warm import SoftLimit, WarmProgram

__all__ = [
    "BRIEF",
    "Answer",
    "Floats",
    "Indices",
    "Mask",
    "Model",
    "Program",
    "SoftLimit",
    "Sum",
    "Variable",
    "WarmProgram",
    "total",
    "weighted",
]
