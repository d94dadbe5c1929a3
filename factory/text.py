"""Translation and figures for messages written by code that is free of Django."""

import datetime as dt
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction

Number = int | float | Decimal | Fraction

_translate: Callable[[str], str] = str


def translate_with(translator: Callable[[str], str]) -> None:
    """The web application hands in Django's gettext; the commands stay in English."""
    global _translate
    _translate = translator


def gettext(message: str) -> str:
    return _translate(message)


def gettext_noop(message: str) -> str:
    """Marks a constant for translation where it is used later."""
    return message


def figure(number: Number, places: int = 0) -> str:
    """`1,234.5`, without trailing zeros. A small amount gets more places rather than reading as 0."""
    value = float(number)
    while value and not round(value, places) and places < 6:
        places += 1
    text = f"{value:,.{places}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def in_money(value: Number, currency: str) -> str:
    """`1,234.50 EUR`, or `1,234 EUR` if the amount is whole."""
    text = figure(value, 2)
    return f"{text}{'0' if text[-2:-1] == '.' else ''} {currency}".strip()


def month_name(month: str) -> str:
    """`2027-05` reads `May`."""
    _ = gettext_noop
    names = (
        *(_("January"), _("February"), _("March"), _("April"), _("May"), _("June")),
        *(_("July"), _("August"), _("September"), _("October"), _("November"), _("December")),
    )
    return gettext(names[int(month[5:7]) - 1])


def short_date(day: dt.date) -> str:
    """`3 Feb 2027`, as the pages write it."""
    return f"{day.day} {month_name(day.isoformat())[:3]} {day.year}"


def day_and_month(day: dt.date) -> str:
    """`3 February`"""
    return f"{day.day} {month_name(day.isoformat())}"


def listed(names: Sequence[str], most: int = 5) -> str:
    """`A, B, C and 4 more`"""
    more = " " + gettext("and %(count)s more") % {"count": figure(len(names) - most)} if names[most:] else ""
    return ", ".join(names[:most]) + more
