"""Synthetic factories for the demo, tests and benchmarks. The same arguments give the same factory."""

from factory.synthetic.generator import generate
from factory.synthetic.sample import demo
from factory.synthetic.sizes import SIZES, Size

__all__ = ["SIZES", "Size", "demo", "generate"]
