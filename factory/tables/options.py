"""What the reader asks when a file can be read in two ways, and the answers it is given."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum

from factory.tables.faults import Fault
from factory.text import gettext as _

NONE = "none"  # the answer that leaves a sheet or a column out


class Topic(StrEnum):
    """Each is also the name of a command-line option."""

    ENCODING = "encoding"  # about a file
    TABLE = "table"  # about a sheet
    COLUMN = "column"  # about `table.header`
    DECIMAL = "decimal"  # about `table.column`, as are the next two
    DATES = "dates"
    SERIALS = "serials"


@dataclass(frozen=True)
class Options:
    answers: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # topic -> subject -> answer
    remembered: Mapping[str, str] = field(default_factory=dict)  # earlier answers about columns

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

    def as_fault(self) -> Fault:
        """For the command line, where an option gives the answer."""
        import shlex

        ways = _(" or ").join(
            f"--{self.topic} {shlex.quote(f'{self.subject}={answer}')} ({meaning})"
            for answer, meaning in self.choices.items()
        )
        return replace(self.doubt, option=_("Settle it with %(ways)s.") % {"ways": ways})


@dataclass
class Report:
    """Faults and open questions stop an import. Notes say what was done that might surprise."""

    faults: list[Fault] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    notes: list[Fault] = field(default_factory=list)

    @property
    def obstacles(self) -> list[Fault]:
        return [question.as_fault() for question in self.questions] + self.faults
