"""Dates, months and quarters as people and Excel write them."""

import datetime as dt
import re
from contextlib import suppress

DMY, MDY, YMD = "dmy", "mdy", "ymd"
_ORDERS = (DMY, MDY, YMD)
EPOCHS = {"1900": dt.date(1899, 12, 30), "1904": dt.date(1904, 1, 1)}

# English, German, French, Spanish, Estonian and Russian. Any beginning of three letters or more will do.
_MONTHS = (
    "january januar janvier enero jaanuar январь января",
    "february februar février febrero veebruar февраль февраля",
    "march märz mrz mars marzo märts марта",
    "april avril abril aprill апрель апреля",
    "may mai mayo май мая",
    "june juni juin junio juuni июнь июня",
    "july juli juillet julio juuli июль июля",
    "august août agosto августа",
    "september septembre septiembre сентябрь сентября",
    "october oktober octobre octubre oktoober октябрь октября",
    "november novembre noviembre ноябрь ноября",
    "december dezember décembre diciembre detsember декабрь декабря",
)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +")
_TIME = re.compile(r"(,? +|t)\d\d?:\d\d(:\d\d([.,]\d+)?)? ?([ap]m)? ?(z|utc|[+-]\d\d:?\d\d)?$")
_FILLER = {"st", "nd", "rd", "th", "of", "de", "г", "года"}


def day_readings(text: str) -> dict[str, dt.date]:
    """The date, by each order of day, month and year in which the text is one."""
    text = _TIME.sub("", _WEEKDAY.sub("", text.casefold()))
    if packed := re.fullmatch(r"(\d{4})(\d\d)(\d\d)", text):
        text = "-".join(packed.groups())
    numbers, month = _parts(text)
    if month and len(numbers) == 2:
        day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
        tried = dict.fromkeys(_ORDERS, (year, str(month), day))
    elif month or len(numbers) != 3:
        return {}
    elif len(numbers[0]) == 4:
        tried = dict.fromkeys(_ORDERS, (numbers[0], numbers[1], numbers[2]))
    else:
        first, second, third = numbers
        tried = {DMY: (third, second, first), MDY: (third, first, second)}
        if "-" in text:
            tried[YMD] = (first, second, third)
    found = {}
    for order, (year, number, day) in tried.items():
        with suppress(ValueError):
            found[order] = dt.date(_year(year), int(number), int(day))
    return found


def is_dotted(text: str) -> bool:
    """Wherever dates are written with dots, the day comes first."""
    return bool(re.match(r"\d\d?\. ?\d\d?\.", text))


def month_from(text: str) -> str:
    """`Jan 2027`, `Jan-27`, `01/2027`, `2027.1` and `202701` are `2027-01`. Empty if it is no month."""
    if packed := re.fullmatch(r"((?:19|20|21)\d\d)m?(\d\d)", text.casefold()):
        text = "-".join(packed.groups())
    numbers, month = _parts(text.casefold())
    if not month and len(numbers) == 2:
        numbers.sort(key=len)
        month = int(numbers.pop(0)) if len(numbers[1]) == 4 else 0
    if len(numbers) != 1 or len(numbers[0]) not in (2, 4) or not 1 <= month <= 12:
        return ""
    return f"{_year(numbers[0]):04}-{month:02}"


def quarter_from(text: str) -> str:
    """`Q1 2027`, `2027Q1` and `1Q27` are `2027-Q1`. Empty if it is no quarter."""
    for pattern in (r"(?P<year>\d{4})\W*q(?P<n>[1-4])", r"(?=q|\dq)q?(?P<n>[1-4])q?\W*(?P<year>\d\d|\d{4})"):
        if parts := re.fullmatch(pattern, text.casefold()):
            return f"{_year(parts['year']):04}-Q{parts['n']}"
    return ""


def serial_readings(text: str) -> dict[str, dt.date]:
    """A count of days as Excel keeps dates, in each of its two systems."""
    serial = re.fullmatch(r"([3-7]\d{4})([.,]\d+)?", text)
    return {name: epoch + dt.timedelta(int(serial[1])) for name, epoch in EPOCHS.items()} if serial else {}


def _parts(text: str) -> tuple[list[str], int]:
    """The numbers, and the month if one is named. Nothing if the text holds anything else."""
    if not re.fullmatch(r"[\w\s.,/'’-]+", text) or re.search(r"\d{5}", text):
        return [], 0
    names = [word for word in re.findall(r"[^\W\d]+", text) if word not in _FILLER]
    months = {
        number
        for number, spellings in enumerate(_MONTHS, 1)
        for name in names
        if len(name) > 2 and f" {name}" in f" {spellings}"
    }
    if len(names) > 1 or len(months) != len(names):
        return [], 0
    return re.findall(r"\d+", text), sum(months)


def _year(digits: str) -> int:
    if len(digits) not in (2, 4):
        raise ValueError(digits)
    return int(digits) if len(digits) == 4 else 2000 + int(digits)
