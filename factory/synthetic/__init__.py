"""Synthetic factories for the demo, tests and benchmarks. The same arguments give the same factory."""

from factory.synthetic.dated import generate_dated
from factory.synthetic.generator import generate
from factory.synthetic.sample import demo
from factory.synthetic.sizes import DATED_SIZES, SIZES, DatedSize, Size

__all__ = ["DATED_SIZES", "SIZES", "DatedSize", "Size", "demo", "generate", "generate_dated"]
