"""The words that order sheets use for a status, a priority, a size, and for what is not known yet."""

import re
from decimal import Decimal

from factory.tables.spec import fold

_STATUSES = {
    "open": "open, active, confirmed, confirm, firm, new, live, running, ongoing, wip, in production, "
    "in progress, in process, in work, released, approved, accepted, pending, planned, booked, cutting, "
    "sewing, ok, on track, on time, late, delayed, overdue, not started, not shipped, unshipped, to ship, "
    "partial, part shipped, partly shipped, partially shipped, partially delivered, backorder",
    "provisional": "provisional, block, block booking, booking, capacity booking, projection, projected, "
    "forecast, tentative, unconfirmed, not confirmed, reserved, tbc, tba",
    "cancelled": "cancelled, canceled, cancel, cancellation, cxl, cxld, cnl, void, voided, dropped, deleted, "
    "withdrawn, rejected, order cancelled, po cancelled",
    "closed": "closed, close, shipped, fully shipped, shipped out, short shipped, short closed, complete, "
    "completed, done, finished, delivered, dispatched, despatched, exported, invoiced, fulfilled",
}
_STATUS_OF = {word: status for status, words in _STATUSES.items() for word in words.split(", ")}
# Of two status columns, the one that is further along this list counts.
STATUS_ORDER = ("open", "provisional", "closed", "cancelled")

_STOPS = re.compile(
    r"(?:(?:order|po) )?(cancell?ed|cancel|cxld?|void|dropped|shipped|closed|inactive|discontinued|suspended"
    r"|quarantined?|blocked|rejected|damaged|(?:qc )?failed|(?:on )?hold)\b(?! date)"
)
_SAYS_CANCELLED = re.compile(r"(?<!not )\b(?:cancell?ed|cxld)\b")
_UNKNOWN = re.compile(r"t\.?b\.?[acd]\.?|n/?a|\?+|[-–—]+|pending|awaited|awaiting|not yet|unknown|none|nil")
_IN_HOUSE = re.compile(r"in[ -]?house|i/h|in stock|stock|received|rcvd|arrived|available|ready|ok|yes|done")
DITTOS = frozenset(
    ('"', "''", "〃", "”", "-do-", "-DO-", "-Do-", "ditto", "Ditto", "same as above", "as above")
)
_NO = ("", "no", "n", "0", "false", "-", "–", "—")
_YES = ("yes", "y", "1", "true", "x", "✓", "✔")

_LETTER_SIZE = re.compile(r"(?:x{0,4}|[2-6]x)[sl]|m|[1-6]x|xs/s|s/m|m/l|l/xl|os|one size|free size|nb")
_AGE_SIZE = re.compile(r"\d\d?(?: ?[-/] ?\d\d?)? ?(?:y|yrs?|years?|m|mths?|months?|t)")
_NUMBER_SIZE = re.compile(r"w?(?:1[0-8]\d|[1-9]?\d)(?:[/x]\d{2,3}|[a-g])?")

_PRIORITIES = {
    Decimal(10): "urgent, top, highest, critical, very high, asap, rush, hot, vip, a",
    Decimal(5): "high, hi, h, yes, y, x, true, b",
    Decimal(2): "medium, med, mid, m, c",
    Decimal(1): "normal, standard, regular, no, n, false, d",
    Decimal("0.5"): "low, lowest, lo, l, e",
}
_WEIGHT_OF = {word: weight for weight, words in _PRIORITIES.items() for word in words.split(", ")}
_FIRST_WEIGHT = Decimal(10)


def plain_words(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", text.casefold())) or fold(text)


def status_of(text: str) -> str:
    """Empty if the word is not known, or may mean either, as `on hold` does."""
    return _STATUS_OF.get(plain_words(text), "")


def stop_word(text: str) -> str:
    """The word with which a remark says that its row no longer counts; all of it, if that is less sure."""
    words = plain_words(text[:100])
    found = _STOPS.match(words)
    return found[1] if found else words if _SAYS_CANCELLED.search(words) else ""


def is_unknown(text: str) -> bool:
    """Such as `TBA`."""
    return bool(_UNKNOWN.fullmatch(fold(text)))


def is_in_house(text: str) -> bool:
    return bool(_IN_HOUSE.fullmatch(fold(text)))


def is_no(text: str) -> bool:
    return fold(text) in _NO


def is_yes(text: str) -> bool:
    return fold(text) in _YES


def size_in(header: str) -> str:
    """The size that heads a column, as in `XL`, `Size 32` or `Qty 3-6M`."""
    size = re.sub(r"(?i)^(size|qty)\b[ :]*|[ (]+(qty|pcs)\)?$", "", header).strip()
    patterns = (_LETTER_SIZE, _AGE_SIZE, _NUMBER_SIZE)
    return size if any(pattern.fullmatch(size.casefold()) for pattern in patterns) else ""


def weight_of(priority: str) -> Decimal | None:
    """Priority 1 weighs 10, 2 weighs 5, and 10 weighs as much as an order with none."""
    words = plain_words(priority).removesuffix(" priority")
    if rank := re.fullmatch(r"(?:p|prio|priority)? ?(\d{1,5})(?:st|nd|rd|th|[ ,.]0+| [a-z ]+)?", words):
        return round(_FIRST_WEIGHT / (int(rank[1]) or Decimal("0.5")), 6)
    return _WEIGHT_OF.get(words)
