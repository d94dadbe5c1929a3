"""What the reader asks when a file can be read in two ways, and the answers it is given."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum

from factory.tables.faults import Fault
from factory.text import gettext as _

NONE = "none"  # the answer that leaves a sheet or a column out
NEW = "new"  # a code is no other's twin
ABOVE, EMPTY, RISING = "above", "empty", "rising"  # what blank cells mean


class Topic(StrEnum):
    """Each is also the name of a command-line option."""

    ENCODING = "encoding"  # about a file
    TABLE = "table"  # about a sheet
    COLUMN = "column"  # about `table.header`
    DECIMAL = "decimal"  # about `table.column`, as are the next two
    DATES = "dates"
    SERIALS = "serials"
    UNIT = "unit"  # about `table.column`: which unit it is in
    RATE = "rate"  # about a unit, or `material.unit`: how many of ours it holds
    STATUS = "status"  # about a word
    BLANKS = "blanks"  # about `table.column`
    SAME = "same"  # about `table.code`: the code that it is another spelling of
    SMV = "smv"  # about a style
    CONSTANT = "constant"  # about `table.column` or `settings.key`
    CELL = "cell"  # about `sheet!E7`: what to read in its place
    LINE = "line"  # about a line's code: its workers, hours and efficiency


@dataclass(frozen=True)
class Options:
    answers: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # topic -> subject -> answer
    remembered: Mapping[str, str] = field(default_factory=dict)  # earlier answers about columns
    skip_bad_rows: bool = False
    from_sheets: Collection[str] = ()  # stored tables that order sheets have made, and may add to

    def about(self, topic: Topic, subject: str) -> str:
        return self.answers.get(topic, {}).get(subject, "")

    def answer(self, topic: Topic, subject: str) -> str:
        """The empty subject stands for every subject that has no answer of its own."""
        return self.about(topic, subject) or self.about(topic, "")


@dataclass(frozen=True, slots=True)
class Question:
    topic: Topic
    subject: str
    doubt: Fault
    choices: Mapping[str, str]  # an answer -> what it would mean here
    typed: str = ""  # the label of a box for the answer, where no list can hold it

    def as_fault(self) -> Fault:
        """For the command line, where an option gives the answer."""
        import shlex

        ways = _(" or ").join(
            f"--{self.topic} {shlex.quote(f'{self.subject}={answer}')} ({meaning})"
            for answer, meaning in (self.choices or {"N": self.typed}).items()
        )
        return replace(self.doubt, option=_("Settle it with %(ways)s.") % {"ways": ways})


@dataclass
class Report:
    """Faults and open questions stop an import. Notes say what was done that might surprise."""

    faults: list[Fault] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    notes: list[Fault] = field(default_factory=list)
    row_faults: list[Fault] = field(default_factory=list)  # each stops only its row, if bad rows are skipped
    # Unused columns that have a date where the due date is bad: their headers, by their subjects.
    spare_dates: dict[str, str] = field(default_factory=dict)
    _asked: set[tuple[Topic, str]] = field(default_factory=set)

    def ask(self, question: Question) -> None:
        if (question.topic, question.subject) not in self._asked:
            self._asked.add((question.topic, question.subject))
            self.questions.append(question)

    @property
    def obstacles(self) -> list[Fault]:
        return [question.as_fault() for question in self.questions] + self.faults

    @property
    def only_rows_are_bad(self) -> bool:
        """Then the other rows can be imported without them."""
        return bool(self.row_faults) and not self.questions and set(self.faults) <= set(self.row_faults)
