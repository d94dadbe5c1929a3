"""How sure a schedule's dates are: it is replayed many times, with the factory's own scatter."""

from planning.engine.chances.replays import Chance, chances
from planning.engine.chances.scatter import Scatter, scatter_of
from planning.engine.chances.wording import basis

__all__ = ["Chance", "Scatter", "basis", "chances", "scatter_of"]
