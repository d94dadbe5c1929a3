"""The 51 instructions. One is 20 bits: 6 of opcode, 12 of address (of a half-word), 2 of tag."""

from enum import Enum, auto
from typing import NamedTuple

CORE = 4096  # half-words
SHORT = 1  # tag: the cell is a half-word
INDEXED = 2  # tag: the index register is taken off the address


class Operand(Enum):
    CELL = auto()  # a word, or with the tag a half-word
    WORD = auto()
    HALF = auto()
    ADDRESS = auto()  # the address itself: a place or a small number
    NONE = auto()


class Instruction(NamedTuple):
    code: int
    name: str
    operand: Operand

    @property
    def has_short_form(self) -> bool:
        return self.operand is Operand.CELL or self.name == "LOOP"


_CELL, _WORD, _HALF, _ADDRESS, _NONE = Operand
INSTRUCTIONS = tuple(
    Instruction(*row)
    for row in (
        (0o01, "ADD", _CELL),
        (0o02, "LOAD", _CELL),
        (0o03, "SUB", _CELL),
        (0o04, "SUBM", _CELL),
        (0o05, "MADD", _CELL),
        (0o06, "MUL", _CELL),
        (0o07, "DIV", _CELL),
        (0o10, "REM", _CELL),
        (0o11, "CMP", _CELL),
        (0o12, "STORE", _CELL),
        (0o13, "SWAP", _CELL),
        (0o14, "CLEAR", _CELL),
        (0o15, "FACTOR", _CELL),
        (0o16, "NEG", _NONE),
        (0o17, "ABS", _NONE),
        (0o20, "FADD", _WORD),
        (0o21, "FSUB", _WORD),
        (0o22, "FMUL", _WORD),
        (0o23, "FDIV", _WORD),
        (0o24, "FCMP", _WORD),
        (0o25, "WHOLE", _NONE),
        (0o26, "FLOAT", _NONE),
        (0o27, "FIX", _NONE),
        (0o30, "AND", _CELL),
        (0o31, "OR", _CELL),
        (0o32, "XOR", _CELL),
        (0o33, "SHL", _ADDRESS),
        (0o34, "SHR", _ADDRESS),
        (0o35, "SET", _ADDRESS),
        (0o40, "JUMP", _ADDRESS),
        (0o41, "JLT", _ADDRESS),
        (0o42, "JGE", _ADDRESS),
        (0o43, "JZ", _ADDRESS),
        (0o44, "JNZ", _ADDRESS),
        (0o45, "JOVER", _ADDRESS),
        (0o46, "CALL", _ADDRESS),
        (0o47, "RETURN", _HALF),
        (0o50, "LDX", _HALF),
        (0o51, "STX", _HALF),
        (0o52, "ADDX", _HALF),
        (0o53, "LOOP", _ADDRESS),
        (0o60, "READ", _NONE),
        (0o61, "FREAD", _NONE),
        (0o62, "JEND", _ADDRESS),
        (0o63, "PUT", _NONE),
        (0o64, "TAB", _ADDRESS),
        (0o65, "PRINT", _NONE),
        (0o70, "SEEK", _NONE),
        (0o71, "DREAD", _ADDRESS),
        (0o72, "DWRITE", _ADDRESS),
        (0o77, "STOP", _ADDRESS),
    )
)
BY_NAME = {instruction.name: instruction for instruction in INSTRUCTIONS}
BY_CODE = {instruction.code: instruction for instruction in INSTRUCTIONS}


def encode(code: int, address: int, tag: int) -> int:
    return code << 14 | address << 2 | tag


def decode(half: int) -> tuple[int, int, int]:
    return half >> 14, half >> 2 & CORE - 1, half & 3
