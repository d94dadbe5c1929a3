"""Two passes: the first gives every label its address, the second fills the cells."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import prod

from factory.tables.faults import BadInput, Fault, quoted
from factory.text import gettext as _
from ural4_sim.assembler.source import NAME, Expander, Mistake, Statement, arguments, fault_at
from ural4_sim.machine import words
from ural4_sim.machine.devices import CHARACTERS, MOST_FAULTS, NUMBER
from ural4_sim.machine.instructions import BY_NAME, CORE, INDEXED, SHORT, Instruction, Operand, encode

_SYMBOL = re.compile(rf"\.?{NAME}(@[0-9]+)?")
_INTEGER = re.compile(r"0o[0-7]+|[0-9]+")
_CHARACTER = re.compile(r'"(.)"')
_TERM = re.compile(r'\s*([+-]?)\s*((?:[^+\-"]|"[^"]*")+)')
_FACTOR = re.compile(r'(?:[^*"]|"[^"]*")+')


class CoreFull(Mistake):
    def __init__(self) -> None:
        super().__init__(_("The program does not fit in %(core)s half-words of core.") % {"core": CORE})


@dataclass(frozen=True, slots=True)
class Program:
    image: tuple[int, ...]  # half-words from address 0
    symbols: Mapping[str, int]
    lines: Mapping[int, int]  # the line of the source that filled each address


def assemble(source: str, library: Mapping[str, str]) -> Program:
    """Raises BadInput, with the line of each mistake. INCLUDE reaches only the texts in `library`."""
    assembly = Assembly()
    statements = Expander(library).expand(source)
    assembly.each(statements, assembly.place)
    assembly.image = [0] * assembly.here
    assembly.each(statements, assembly.fill)
    if not assembly.image:
        raise BadInput([Fault(_("The program has no instructions."), "program")])
    return Program(tuple(assembly.image), assembly.symbols, assembly.lines)


def _halves(word: int) -> list[int]:
    return [word >> 20, word & words.HALF_MASK]


def _text(operand: str) -> list[int]:
    text = operand[1:-1].upper()
    if len(operand) < 2 or operand[0] + operand[-1] != '""':
        raise Mistake(_("TEXT takes characters in double quotes."))
    if wrong := [character for character in text if character not in CHARACTERS]:
        raise Mistake(_("The printer has no character %(character)s.") % {"character": quoted(wrong[0])})
    return [CHARACTERS.index(character) for character in text]


class Assembly:
    def __init__(self) -> None:
        self.symbols: dict[str, int] = {}
        self.places: list[int] = []  # of each statement
        self.image: list[int] = []
        self.lines: dict[int, int] = {}
        self.literals: dict[tuple[int, ...], int] = {}
        self.here = 0
        self.bare_labels: list[str] = []  # they name whatever comes next, even if that is aligned
        self.routine = ""  # the last plain label: `.name` is local to it

    def each(self, statements: list[Statement], action: Callable[[int, Statement], None]) -> None:
        faults: dict[Fault, None] = {}
        self.routine = ""
        for number, statement in enumerate(statements):
            if re.fullmatch(NAME, statement.label):
                self.routine = statement.label
            try:
                action(number, statement)
            except Mistake as mistake:
                faults[fault_at(statement.line, mistake)] = None
                if isinstance(mistake, CoreFull) or len(faults) == MOST_FAULTS:
                    break
        if faults:
            raise BadInput(faults)

    def place(self, number: int, statement: Statement) -> None:
        if statement.operation in ("WORD", "ALIGN"):
            self.here += self.here % 2
            self.symbols.update(dict.fromkeys(self.bare_labels, self.here))
        self.places.append(self.here)
        if statement.operation == "EQU":
            self._define(statement.label, self.value(statement.operand))
        elif statement.label:
            self._define(statement.label, self.here)
            self.bare_labels.append(self._full(statement.label))
        if size := self._size(statement):
            self.here += size
            self.bare_labels.clear()
        if self.here > CORE:
            raise CoreFull

    def _define(self, label: str, value: int) -> None:
        if not _SYMBOL.fullmatch(label):
            raise Mistake(_("%(name)s is not a label: use letters, digits and _.") % {"name": quoted(label)})
        if self._full(label) in self.symbols:
            raise Mistake(_("%(name)s is already defined.") % {"name": quoted(label)})
        self.symbols[self._full(label)] = value

    def _full(self, name: str) -> str:
        return self.routine + name if name.startswith(".") else name

    def _size(self, statement: Statement) -> int:
        match statement.operation:
            case "" | "EQU" | "ALIGN":
                return 0
            case "HALF":
                return len(arguments(statement.operand)) or 1
            case "WORD":
                return 2 * (len(arguments(statement.operand)) or 1)
            case "TEXT":
                return len(_text(statement.operand)) + 1
            case "SPACE":
                if (size := self.value(statement.operand)) < 0:
                    raise Mistake(_("SPACE cannot be negative."))
                return size
        return 1

    def fill(self, number: int, statement: Statement) -> None:
        match statement.operation:
            case "" | "EQU" | "ALIGN" | "SPACE":
                return
            case "HALF" | "WORD":
                short = statement.operation == "HALF"
                cells = [
                    half for text in arguments(statement.operand) for half in self._constant(text, short)
                ]
            case "TEXT":
                cells = [*_text(statement.operand), words.narrow(words.fixed_word(-1))]
            case _:
                cells = [self._instruction(statement)]
        for address, half in enumerate(cells, self.places[number]):
            self.image[address] = half
            self.lines[address] = statement.line

    def _instruction(self, statement: Statement) -> int:
        name = statement.operation.removesuffix(".H")
        if name not in BY_NAME:
            raise Mistake(
                _("There is no instruction or macro %(name)s.") % {"name": quoted(statement.operation)}
            )
        instruction, short = BY_NAME[name], name != statement.operation
        if short and not instruction.has_short_form:
            raise Mistake(_("%(name)s has no .H form.") % {"name": name})
        if instruction.operand is Operand.NONE:
            if statement.operand:
                raise Mistake(_("%(name)s takes no address.") % {"name": name})
            return encode(instruction.code, 0, 0)
        indexed = statement.operand.upper().endswith("[X]")
        operand = statement.operand[:-3] if indexed else statement.operand
        address = self._address(instruction, operand or ("0" if name == "STOP" else ""), short)
        if not indexed and address % 2 and instruction.operand in (Operand.CELL, Operand.WORD) and not short:
            raise Mistake(_("A word cannot begin at the odd address %(address)04o.") % {"address": address})
        return encode(instruction.code, address, short * SHORT | indexed * INDEXED)

    def _address(self, instruction: Instruction, operand: str, short: bool) -> int:
        if operand.startswith("=") and instruction.operand is not Operand.ADDRESS:
            if instruction.operand is Operand.WORD and not self._is_float(operand[1:]):
                raise Mistake(
                    _("%(name)s needs a floating-point number, such as =2.0") % {"name": instruction.name}
                )
            return self._literal(self._constant(operand[1:], short or instruction.operand is Operand.HALF))
        if not 0 <= (address := self.value(operand)) < CORE:
            raise Mistake(_("An address is from 0 to %(most)s.") % {"most": CORE - 1})
        return address

    def _literal(self, halves: list[int]) -> int:
        """Constants written in place are stored after the program, each once."""
        key = tuple(halves)
        if key not in self.literals:
            self.image += [0] * (len(self.image) % len(halves))
            self.literals[key] = len(self.image)
            self.image += halves
        if len(self.image) > CORE:
            raise CoreFull
        return self.literals[key]

    @staticmethod
    def _is_float(text: str) -> bool:
        return "." in text and NUMBER.fullmatch(text) is not None

    def _constant(self, text: str, short: bool) -> list[int]:
        try:
            if self._is_float(text) and not short:
                return _halves(words.pack(*words.from_fraction(Fraction(text))))
            if abs(number := self.value(text)) > (words.HALF_MAGNITUDE if short else words.MAGNITUDE):
                raise OverflowError
        except OverflowError:
            raise Mistake(_("%(text)s is too large for its cell.") % {"text": quoted(text)}) from None
        word = abs(number) | (words.SIGN if number < 0 or text == "-0" else 0)
        return [words.narrow(word)] if short else _halves(word)

    def value(self, text: str) -> int:
        """Sums and products of whole numbers, symbols and characters."""
        terms = [(sign, _FACTOR.findall(term)) for sign, term in _TERM.findall(text)]
        understood = "".join(sign + "*".join(factors) for sign, factors in terms)
        if not terms or "".join(understood.split()) != "".join(text.split()):
            raise Mistake(_("%(text)s is not a number, a label, or a sum of them.") % {"text": quoted(text)})
        total = sum(
            int(sign + "1") * prod(self._factor(f.strip()) for f in factors) for sign, factors in terms
        )
        if abs(total) > words.MAGNITUDE:
            raise Mistake(_("%(text)s is too large for its cell.") % {"text": quoted(text)})
        return total

    def _factor(self, text: str) -> int:
        if _INTEGER.fullmatch(text):
            return int(text, 8 if text.startswith("0o") else 10)
        if _CHARACTER.fullmatch(text):
            return _text(text)[0]
        if not _SYMBOL.fullmatch(text):
            raise Mistake(_("%(text)s is not a number, a label, or a sum of them.") % {"text": quoted(text)})
        if self._full(text) not in self.symbols:
            raise Mistake(_("%(name)s is not defined.") % {"name": quoted(text)})
        return self.symbols[self._full(text)]
