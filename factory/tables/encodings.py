"""Bytes to text.

A table has few letters outside ASCII, too few for statistical detectors. Each Windows code page is tried
instead, and ruled out by spellings that its languages never have.
"""

import codecs
import re
from itertools import permutations

from factory.tables.faults import Fault, quoted
from factory.tables.grids import refusal
from factory.tables.options import Question, Topic
from factory.text import gettext as _

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LETTER = r"[^\W\d_]"
_LATIN = (
    r"[À-ÖØ-öø-ž]{4}|\b[À-ÖØ-öø-ž]{3}\b"  # Cyrillic in a Latin page
    rf"|\b(?![àåéøį×÷])[À-ž]\b|[¹³¼¾¤¨¸¯ˆˇ˛˙ƒ]|{_LETTER}[×÷¿£¥§¶±©]{_LETTER}"
)
_ESTONIAN, _LATVIAN, _LITHUANIAN = "õäöü", "āēīģķļņ", "ąęėįų"
_TWO_LANGUAGES = "|".join(
    rf"[{one}]\w*[{two}]" for one, two in permutations((_ESTONIAN, _LATVIAN, _LITHUANIAN), 2)
)
_NEVER = {
    "windows-1251": "[a-z][а-яё]+[a-z]|[a-z]{2}[а-яё]|[а-яё][a-z]{2}|[ђѓљњќћџјѕ]|[а-я][¤µ§±¶¬·]"
    "|[¤µ§±¶¬·¦»][а-яёіїєґ]",  # Chinese or Korean
    "windows-1252": _LATIN + rf"|[ðþý]|[àìòù]{_LETTER}|è[aiou]|\b[èìñòûëï]{_LETTER}",
    "windows-1257": _LATIN + rf"|[łńóōśźżć]|č[b-df-hjlmp-tv-z]|ē[aou]|\Bį\B|[ųę][aeiouyrln]|{_TWO_LANGUAGES}",
}
_WORD = re.compile(rb"[A-Za-z]{0,30}[\x80-\xff][A-Za-z\x80-\xff]{0,30}")
_SAMPLE = 200_000


class Unsure(Exception):
    def __init__(self, question: Question) -> None:
        self.question = question


def decode(name: str, data: bytes, answer: str = "") -> tuple[str, str]:
    """The text, and the name of its code page if that had to be worked out."""
    encoding = _unicode_form(data)
    if not encoding and b"\0" in data:
        raise refusal(
            name, _("This is not a table. Give CSV, TSV, xlsx, xls or ods files, or a zip of them.")
        )
    guessed = "" if encoding or answer else _code_page(name, data)
    encoding = encoding or answer or guessed
    try:
        return data.decode(encoding), guessed
    except UnicodeDecodeError as error:
        message = _("This is not valid %(encoding)s text. Save the file again as CSV UTF-8.")
        row = data.count(b"\n", 0, error.start) + 1
        raise refusal(name, message % {"encoding": encoding.removesuffix("-sig")}, row) from None


def _unicode_form(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > 5 * min(even, odd) + min(len(data), 2000) // 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    if data.count(0) * 50 > len(data):
        return ""
    # Text that is nearly all UTF-8 is UTF-8 with a fault, which decoding will place.
    text = data.decode("utf-8", "ignore")
    wrong, right = len(data) - len(text.encode()), len(text) - len(text.encode("ascii", "ignore"))
    return "utf-8" if not wrong or right > 2 * wrong else ""


def _code_page(name: str, data: bytes) -> str:
    start = next(re.finditer(rb"[\x80-\xff]", data)).start()
    words = list(dict.fromkeys(_WORD.findall(data, max(0, start - 100), start + _SAMPLE)))
    readings: dict[str, str] = {}
    for page in ("windows-1252", "windows-1257", "windows-1251"):
        text = _decoded(data, page)
        if text is not None and text not in readings.values():
            readings[page] = text
    samples = {page: (b" ".join(words) + b" ").decode(page) for page in readings}
    likely = [page for page, sample in samples.items() if not re.search(_NEVER[page], sample.lower())]
    if len(likely) == 1:
        return likely[0]
    if not readings:
        raise refusal(name, _("The text's encoding is unknown. Save the file again as CSV UTF-8."))
    pages = likely or list(readings)
    telling = [word for word in words if len({word.decode(page) for page in pages}) == len(pages)] or words
    choices = {page: quoted(b" ".join(telling[:3]).decode(page)) for page in pages}
    doubt = Fault(
        _("The file is not UTF-8, and its letters do not show which encoding it has."),
        sheet=name,
        row=data.count(b"\n", 0, data.find(telling[0])) + 1,
    )
    raise Unsure(Question(Topic.ENCODING, name, doubt, choices))


def _decoded(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return None
