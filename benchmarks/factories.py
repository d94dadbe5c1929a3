"""The factory that a benchmark's argument names."""

from factory import synthetic
from factory.records import Factory
from factory.tables.read import read_factory

NAMES = f"a folder, or SIZE[:SEED[:LOAD]] of {', '.join(synthetic.SIZES | synthetic.DATED_SIZES)}"


def is_size(name: str) -> bool:
    return name.split(":")[0] in synthetic.SIZES | synthetic.DATED_SIZES


def factory_named(name: str) -> Factory:
    if not is_size(name):
        return read_factory(name)
    size, seed, load = (*name.split(":"), "", "")[:3]
    # "small" is a size of both kinds. The quarter of that name is too small to measure.
    generate = synthetic.generate_dated if size in synthetic.DATED_SIZES else synthetic.generate
    return generate(size, seed=int(seed or 0), load=float(load or 0.9))
