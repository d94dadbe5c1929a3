"""Splits a program into statements, with INCLUDE and macros expanded within fixed limits."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from factory.tables.faults import BadInput, Fault, quoted
from factory.text import gettext as _
from ural4_sim.machine.instructions import BY_NAME

MOST_STATEMENTS = 50_000
MOST_DEPTH = 16
MOST_LINE_LENGTH = 250
DIRECTIVES = ("EQU", "HALF", "WORD", "TEXT", "SPACE", "ALIGN", "MACRO", "ENDM", "INCLUDE")
NAME = r"[A-Za-z_][A-Za-z0-9_]*"

_CODE = re.compile(r'(?:[^;"]|"[^"]*"?)*')
_STATEMENT = re.compile(r"(?:([^\s:\"]+):)?\s*(\S*)\s*(.*)")
_ARGUMENT = re.compile(r'(?:[^,"\[]|"[^"]*"?|\[[^\]]*\]?)+')
_PARAMETER = re.compile(rf"\{{({NAME})\}}|%({NAME})")


class Mistake(Exception):
    """What is wrong with one statement."""


@dataclass(frozen=True, slots=True)
class Statement:
    line: int  # in the program; for expanded text, of the INCLUDE or the macro's call
    label: str
    operation: str
    operand: str


@dataclass(frozen=True, slots=True)
class Macro:
    parameters: tuple[str, ...]
    body: tuple[str, ...]


def fault_at(line: int, mistake: object) -> Fault:
    return Fault(str(mistake), "program", line)


def arguments(operand: str) -> list[str]:
    return [argument.strip() for argument in _ARGUMENT.findall(operand)]


def _without_comment(text: str) -> str:
    code = _CODE.match(text)
    return code[0].strip() if code else ""


def _parse(line: int, text: str) -> Statement:
    match = _STATEMENT.fullmatch(text)
    if len(text) > MOST_LINE_LENGTH or not match:
        raise Mistake(
            _("A statement is one line of at most %(most)s characters.") % {"most": MOST_LINE_LENGTH}
        )
    return Statement(line, match[1] or "", match[2].upper(), match[3])


class Expander:
    def __init__(self, library: Mapping[str, str]) -> None:
        self.library = library
        self.macros: dict[str, Macro] = {}
        self.line = 0
        self.seen = 0
        self.calls = 0

    def expand(self, source: str) -> list[Statement]:
        try:
            return list(self._statements(self._numbered(source), 0))
        except Mistake as mistake:
            raise BadInput([fault_at(self.line, mistake)]) from None

    def _numbered(self, source: str) -> Iterator[str]:
        for self.line, text in enumerate(source.split("\n"), 1):
            yield text

    def _counted(self, texts: Iterable[str]) -> Iterator[tuple[Statement, str]]:
        for text in texts:
            self.seen += 1
            if self.seen > MOST_STATEMENTS:
                raise Mistake(
                    _("The program expands to more than %(most)s lines.") % {"most": MOST_STATEMENTS}
                )
            if code := _without_comment(text):
                yield _parse(self.line, code), code

    def _statements(self, texts: Iterable[str], depth: int) -> Iterator[Statement]:
        if depth > MOST_DEPTH:
            raise Mistake(_("Macros call each other more than %(most)s deep.") % {"most": MOST_DEPTH})
        lines = self._counted(texts)
        for statement, _code in lines:
            if statement.operation == "MACRO":
                self._define(statement, lines)
            elif statement.operation == "INCLUDE" or statement.operation in self.macros:
                yield Statement(statement.line, statement.label, "", "")
                yield from self._statements(self._text_of(statement), depth + 1)
            else:
                yield statement

    def _define(self, head: Statement, lines: Iterator[tuple[Statement, str]]) -> None:
        name, parameters = head.label.upper(), tuple(arguments(head.operand))
        if not all(re.fullmatch(NAME, word) for word in (name, *parameters)):
            raise Mistake(_("A macro begins like this: NAME: MACRO first, second"))
        if name in self.macros or name in BY_NAME or name in DIRECTIVES:
            raise Mistake(_("%(name)s is already defined.") % {"name": quoted(name)})
        body: list[str] = []
        for statement, code in lines:
            if statement.operation == "ENDM":
                self.macros[name] = Macro(
                    parameters, (*body, f"{statement.label}:" if statement.label else "")
                )
                return
            body.append(code)
        self.line = head.line
        raise Mistake(_("This MACRO has no ENDM."))

    def _text_of(self, call: Statement) -> Iterable[str]:
        if call.operation == "INCLUDE":
            if call.operand not in self.library:
                raise Mistake(_("INCLUDE takes one of: %(names)s.") % {"names": ", ".join(self.library)})
            return self.library[call.operand].split("\n")
        macro, given = self.macros[call.operation], arguments(call.operand)
        if len(given) != len(macro.parameters):
            raise Mistake(
                _("%(name)s takes %(wanted)s arguments, not %(given)s.")
                % {"name": call.operation, "wanted": len(macro.parameters), "given": len(given)}
            )
        values = dict(zip(macro.parameters, given, strict=True))
        self.calls += 1
        number = self.calls

        def substitute(match: re.Match[str]) -> str:
            return values.get(match[1], match[0]) if match[1] else f"{match[2]}@{number}"

        return (_PARAMETER.sub(substitute, text) for text in macro.body)
