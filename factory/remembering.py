"""Answers that hold for next week's sheet too."""

from collections import defaultdict
from dataclasses import replace

from django.utils.translation import gettext as _

from factory.models import RememberedAnswer
from factory.tables.faults import quoted
from factory.tables.options import NEW, NONE, Options, Topic
from factory.tables.reading import Reading

_MADE = "made"  # the topic under which a table is known to come from order sheets


def recall(options: Options) -> Options:
    """What is answered now outranks what was answered before."""
    known: dict[str, dict[str, str]] = defaultdict(dict)
    for topic, subject, answer in RememberedAnswer.objects.values_list("topic", "subject", "answer"):
        known[topic][subject] = answer
    columns, made = known.pop(Topic.COLUMN, {}), known.pop(_MADE, {})
    answers = {
        topic: known[topic] | dict(options.answers.get(topic, {})) for topic in {*known, *options.answers}
    }
    return replace(options, answers=answers, remembered=columns, from_sheets=set(made))


def remember_answers(options: Options) -> None:
    """Not the size of a pack or a rate of exchange, which may be another next week."""
    longest = RememberedAnswer._meta.get_field("subject").max_length or 0
    for topic in (Topic.COLUMN, Topic.STATUS, Topic.SAME, Topic.RATE):
        for subject, answer in options.answers.get(topic, {}).items():
            lasts = "." in subject if topic is Topic.RATE else answer != NEW
            if lasts and 0 < len(subject) <= longest:
                RememberedAnswer.objects.update_or_create(
                    topic=topic, subject=subject, defaults={"answer": answer}
                )


def remember_made_tables(reading: Reading) -> None:
    """A table that comes as a sheet of its own is kept by hand from then on."""
    RememberedAnswer.objects.filter(topic=_MADE, subject__in=reading.filled).delete()
    for table, only_by_orders in reading.made.items():
        if only_by_orders and reading.tables.get(table):
            RememberedAnswer.objects.get_or_create(topic=_MADE, subject=table)


def in_words() -> list[tuple[int, str]]:
    """Each with its id."""
    return [(row.pk, _sentence(row)) for row in RememberedAnswer.objects.order_by("topic", "subject")]


def _sentence(row: RememberedAnswer) -> str:
    table, _dot, name = row.subject.rpartition(".") if row.topic == Topic.RATE else row.subject.partition(".")
    sentences = {
        Topic.COLUMN: _("In %(table)s, the column %(name)s is read as %(answer)s."),
        Topic.SAME: _("In %(table)s, %(name)s is %(answer)s."),
        Topic.STATUS: _("The status %(subject)s means %(answer)s."),
        Topic.RATE: _("For the material %(table)s, one %(name)s is %(answer)s of its own unit."),
        _MADE: _("Order sheets add to %(table)s whatever is new."),
    }
    if row.topic == Topic.COLUMN and row.answer == NONE:
        sentences[Topic.COLUMN] = _("In %(table)s, the column %(name)s is not used.")
    words = {"table": table, "name": quoted(name), "subject": quoted(row.subject), "answer": row.answer}
    return sentences[row.topic] % words
