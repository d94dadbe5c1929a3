"""The words for the codes and dates of a change."""

import datetime as dt

from factory.text import day_and_month, figure, month_name
from planning.engine.check.wording import name_of
from planning.engine.core.facts import Facts


def names(facts: Facts, thing: object) -> dict[str, str]:
    """The words for whichever codes, month and date a change or record has."""
    tables = {
        "line": facts.lines,
        "to_line": facts.lines,
        "style": facts.styles,
        "material": facts.materials,
        "customer": facts.customers,
    }
    words = {key: name_of(table, getattr(thing, key, "")) for key, table in tables.items()}  # type: ignore[arg-type]
    if material := facts.materials.get(getattr(thing, "material", "")):
        words["unit"] = material.unit
    if month := getattr(thing, "month", ""):
        words["month"] = month_name(month)
    for key in ("date", "to_date", "due"):
        if isinstance(day := getattr(thing, key, None), dt.date):  # a milestone's `due` is money
            words[key] = day_and_month(day)
    words["quantity"] = figure(abs(getattr(thing, "quantity", 0)), 2)
    return words
