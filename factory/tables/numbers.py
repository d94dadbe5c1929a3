"""Numbers as people write them."""

import re
import unicodedata

from factory.tables.validate import PLAIN_NUMBER

POINT, COMMA = "point", "comma"

_CURRENCY = (
    r"(?:US|[ACR])?\$|[€£¥₽₹₺₴৳₫]|(?:EUR|USD|GBP|RUB|SEK|NOK|DKK|CHF|PLN|CZK|RON|UAH|BYN|KZT|TRY|CNY|INR|BDT"
    r"|PKR|LKR|VND|IDR|CAD|AUD|JPY|kr|zł|Kč|Rs|Tk|руб|грн|р)\.?"
)
_MONEY = re.compile(
    rf"(?P<sign>[-+(]?)\s*(?P<before>{_CURRENCY})?(?P<number>.*?)(?P<after>{_CURRENCY})?", re.I
)
_SIGNS = {"eur": "€", "usd": "$", "us$": "$", "gbp": "£", "rub": "₽", "руб": "₽", "р": "₽"}


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<mark>[{group} '’])\d{{3}}(?:(?P=mark)\d{{3}})*"
    lakhs = rf"[1-9]\d?(?:{group}\d\d)+{group}\d{{3}}" if group == "," else "(?!)"
    return re.compile(
        rf"(?P<whole>\d*|{grouped}|{lakhs})(?:[{decimal}](?P<part>\d*))?(?P<power>[eE][+-]?\d{{1,3}})?",
        re.ASCII,
    )


_PATTERNS = {POINT: _pattern(".", ","), COMMA: _pattern(",", ".")}


def readings(text: str) -> dict[str, str]:
    """The number in the clean form, by each decimal mark with which the text is one."""
    if text.isascii() and text.isdigit():
        return {POINT: text, COMMA: text}
    text = re.sub(r"\s", " ", text).replace("−", "-").replace("–", "-")
    text = "".join(str(unicodedata.decimal(char, char)) for char in text)
    sign = ""
    if negative := re.fullmatch(r"-(.*)|\((.*)\)|(.*\d)-", text):
        sign, text = "-", negative[negative.lastindex or 0]
    found = {}
    for mark, pattern in _PATTERNS.items():
        if parts := pattern.fullmatch(text.removeprefix("" if sign else "+").strip()):
            number = sign + re.sub(r"\D", "", parts["whole"]) + (f".{parts['part']}" if parts["part"] else "")
            if PLAIN_NUMBER.fullmatch(number):
                found[mark] = number + (parts["power"] or "")
    return found


def without_currency(text: str) -> tuple[str, str]:
    """`€ 9.90` is `9.90` and `€`."""
    parts = _MONEY.fullmatch(text)
    if not parts or bool(parts["before"]) == bool(parts["after"]):
        return text, ""
    currency = (parts["before"] or parts["after"]).rstrip(".")
    return parts["sign"] + parts["number"].strip(), _SIGNS.get(currency.lower(), currency.upper())
