"""Drums, card reader and printer: lists in memory, each with its share of the machine's time."""

import re
from collections.abc import Sequence
from fractions import Fraction

from factory.tables.faults import BadInput, Fault, quoted
from factory.text import gettext as _

DRUM_WORDS = 16_384
ALL_DRUM_WORDS = 8 * DRUM_WORDS
DRUM_ACCESS_SECONDS = 0.02
DRUM_WORDS_A_SECOND = 3000
CARD_ROWS = 12  # a number in each
CARDS_A_SECOND = 5
COLUMNS = 128
LINES_A_SECOND = 20
CHARACTERS = "".join(map(chr, range(32, 96)))  # by their 6-bit code
NUMBER = re.compile(r"-?[0-9]{1,24}(\.[0-9]{1,24})?")
MOST_FAULTS = 20

Card = Sequence[int | Fraction]


class MachineFault(Exception):
    """Why the machine cannot go on."""


class Drums:
    """The eight drums, as one run of word addresses."""

    def __init__(self) -> None:
        self.halves = [0] * (2 * ALL_DRUM_WORDS)
        self.position = 0
        self.seconds = 0.0

    def pass_over(self, words: int) -> slice:
        """The half-words of the next transfer."""
        start, end = self.position, self.position + words
        if start < 0 or end > ALL_DRUM_WORDS:
            raise MachineFault(
                _("The drums have no word %(word)s.") % {"word": start if start < 0 else end - 1}
            )
        if words:
            drums = (end - 1) // DRUM_WORDS - start // DRUM_WORDS + 1
            self.seconds += drums * DRUM_ACCESS_SECONDS + words / DRUM_WORDS_A_SECOND
        self.position = end
        return slice(2 * start, 2 * end)


class Reader:
    def __init__(self, cards: Sequence[Card]) -> None:
        self.waiting = [(row == 0, number) for card in cards for row, number in enumerate(card)][::-1]
        self.cards_read = 0

    @property
    def seconds(self) -> float:
        return self.cards_read / CARDS_A_SECOND

    def read(self) -> int | Fraction:
        if not self.waiting:
            raise MachineFault(_("The card reader is empty."))
        begins_card, number = self.waiting.pop()
        self.cards_read += begins_card
        return number


class Printer:
    def __init__(self, most_lines: int) -> None:
        self.most_lines = most_lines
        self.lines: list[str] = []
        self.line = [" "] * COLUMNS
        self.column = 0

    @property
    def seconds(self) -> float:
        return len(self.lines) / LINES_A_SECOND

    def put(self, code: int) -> None:
        if self.column >= COLUMNS:
            raise MachineFault(_("The printer's line has only %(columns)s positions.") % {"columns": COLUMNS})
        self.line[self.column] = CHARACTERS[code % len(CHARACTERS)]
        self.column += 1

    def print_line(self) -> None:
        if len(self.lines) >= self.most_lines:
            raise MachineFault(
                _("The limit of %(lines)s printed lines is reached.") % {"lines": self.most_lines}
            )
        self.lines.append("".join(self.line).rstrip())
        self.line = [" "] * COLUMNS
        self.column = 0


def punch(text: str) -> list[Card]:
    """A card for each line that has numbers. `;` starts a comment."""
    cards: list[Card] = []
    faults = []
    for row, line in enumerate(text.split("\n"), 1):
        fields = line.partition(";")[0].split()
        if wrong := [field for field in fields if not NUMBER.fullmatch(field)]:
            message = _("%(text)s is not a number such as 12 or -0.5.") % {"text": quoted(wrong[0])}
            faults.append(Fault(message, "cards", row))
        elif len(fields) > CARD_ROWS:
            faults.append(
                Fault(_("A card holds at most %(most)s numbers.") % {"most": CARD_ROWS}, "cards", row)
            )
        elif fields:
            cards.append([Fraction(field) for field in fields])
    if faults:
        raise BadInput(faults[:MOST_FAULTS])
    return cards
