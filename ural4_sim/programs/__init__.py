"""The programs that come with the machine."""

from functools import cache
from importlib.resources import files

from ural4_sim.assembler.assemble import Program, assemble

LIBRARY = ("macros", "print")


def source_of(name: str) -> str:
    return files(__name__).joinpath(f"{name}.asm").read_text(encoding="utf-8")


def assemble_with_library(source: str) -> Program:
    return assemble(source, {name: source_of(name) for name in LIBRARY})


@cache
def program(name: str) -> Program:
    return assemble_with_library(source_of(name))
