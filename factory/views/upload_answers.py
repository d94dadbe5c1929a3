"""The preview's fields to answers for the reader."""

from collections.abc import Iterator, Mapping

from django.http import QueryDict
from django.utils.translation import gettext as _

from factory.tables.answers import clean_answer, clean_subject
from factory.tables.faults import BadValue, printable
from factory.tables.options import Topic
from factory.tables.spec import CODE_LENGTH

Answers = dict[str, dict[str, str]]  # topic -> subject -> answer


def with_posted(earlier: Mapping[str, Mapping[str, str]], posted: QueryDict) -> tuple[Answers, list[str]]:
    """All the answers so far, and why any that was typed cannot be taken."""
    answers = {topic: dict(given) for topic, given in earlier.items()}
    if "line_workers" in posted:  # the grid shows every line, so it replaces them
        answers[Topic.LINE] = dict(_lines(posted))
    refusals = []
    for topic, subject, text in _fields(posted):
        try:
            if text.strip():
                answers.setdefault(topic, {})[clean_subject(topic, subject)] = clean_answer(topic, text)
            elif topic is Topic.CONSTANT:
                answers.get(topic, {}).pop(subject, None)
        except BadValue as error:
            refusals.append(f"{printable(subject)[:100]}: {error}")
    return {topic: given for topic, given in answers.items() if given}, refusals


def _fields(posted: QueryDict) -> Iterator[tuple[Topic, str, str]]:
    """A field is named `topic:subject`, and is empty if it was left alone."""
    for name in posted:
        topic, colon, subject = name.partition(":")
        if colon and topic in tuple(Topic):
            yield from ((Topic(topic), subject, text) for text in posted.getlist(name))
    for subject, text in zip(
        posted.getlist("constant_column"), posted.getlist("constant_value"), strict=False
    ):
        if subject:
            yield Topic.CONSTANT, subject, text


def _lines(posted: QueryDict) -> Iterator[tuple[str, str]]:
    columns = (posted.getlist(f"line_{name}") for name in ("code", "workers", "hours", "efficiency"))
    taken, above = set(), ["", "", ""]
    for number, (code, *figures) in enumerate(zip(*columns, strict=False), 1):
        if code.strip() or any(text.strip() for text in figures):
            code = printable(code).strip()[:CODE_LENGTH] or _("Line %(number)s") % {"number": number}
            code = f"{code} ({number})" if code in taken else code
            taken.add(code)
            texts = [printable(text).replace("/", " ").strip()[:20] for text in figures]
            above = [texts[0], texts[1] or above[1], texts[2] or above[2]]
            yield code, "/".join(above)
