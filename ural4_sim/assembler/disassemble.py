"""Cells as text that assembles to the same cells, and the trace built on it."""

from collections.abc import Iterable

from ural4_sim.assembler.assemble import Program
from ural4_sim.machine import words
from ural4_sim.machine.instructions import BY_CODE, INDEXED, SHORT, Operand, decode
from ural4_sim.machine.processor import Step


def disassemble(half: int) -> str:
    """A cell that the assembler would not accept as an instruction is shown as a number."""
    code, address, tag = decode(half)
    if instruction := BY_CODE.get(code):
        name, operand = instruction.name, instruction.operand
        if operand is Operand.NONE and not address and not tag:
            return name
        odd_word = operand in (Operand.CELL, Operand.WORD) and not tag and address % 2
        if operand is not Operand.NONE and not odd_word and (instruction.has_short_form or not tag & SHORT):
            return f"{name + ('.H' if tag & SHORT else ''):8} 0o{address:04o}{'[X]' if tag & INDEXED else ''}"
    return f"{'HALF':8} {'-' if half & words.HALF_SIGN else ''}{half & words.HALF_MAGNITUDE}"


def _cell(address: int, half: int) -> str:
    """In octal, as the Ural's programmers wrote it: two digits of opcode, four of address, one of tag."""
    code, operand, tag = decode(half)
    return f"{address:04o}  {code:02o} {operand:04o} {tag}  {disassemble(half):19}"


def listing(program: Program) -> list[str]:
    """Every cell that the program filled, with the line of the source that filled it."""
    return [
        f"{_cell(address, half)} {f'; {program.lines[address]}' if address in program.lines else ''}".rstrip()
        for address, half in enumerate(program.image)
        if half or address in program.lines
    ]


def trace(steps: Iterable[Step]) -> list[str]:
    """The accumulator is shown both ways, since a word does not say which it is."""
    return [
        f"{_cell(step.address, step.instruction)} A={words.fixed(step.accumulator):<14}"
        f" X={step.index_register:<4} ω={step.omega:d} φ={step.phi:d}"
        f"  A as a float: {float(words.float_value(step.accumulator)):.10g}"
        for step in steps
    ]
