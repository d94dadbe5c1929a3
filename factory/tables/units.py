"""Units of measure and currencies, as headers and cells name them."""

import re
from dataclasses import dataclass
from fractions import Fraction

PIECES, LENGTH, WEIGHT, TIME, MONEY, OTHER = "pieces", "length", "weight", "time", "money", "other"


@dataclass(frozen=True, slots=True)
class Unit:
    name: str
    measures: str
    size: Fraction | None = None  # in pieces, metres, kilograms or minutes; None if only the factory knows

    def in_terms_of(self, other: "Unit") -> Fraction | None:
        if self.name == other.name:
            return Fraction(1)
        return (
            self.size / other.size if self.size and other.size and self.measures == other.measures else None
        )


@dataclass(frozen=True, slots=True)
class Stated:
    """`yd per dozen` has both parts."""

    unit: Unit | None = None
    per: Unit | None = None

    def __bool__(self) -> bool:
        return bool(self.unit or self.per)


# The first spelling is the unit's name.
_SPELLINGS = (
    (
        PIECES,
        "1",
        "pcs pc piece pieces pce ea each single nos garment garments pair pairs prs set sets шт stk",
    ),
    (PIECES, "12", "dozen dozens doz dozs dz dzn dzs dzns dutzend docena docenas douzaine douzaines düzine"),
    (PIECES, "100", "hundred hundreds 100"),
    (PIECES, "1000", "thousand thousands 000 000s 1000 1000s k kpcs"),
    (PIECES, "100000", "lakh lakhs"),
    (PIECES, "", "pack packs pk pks pkt packet packets prepack prepacks multipack multipacks"),
    (PIECES, "", "carton cartons ctn ctns"),
    (PIECES, "", "box boxes"),
    (PIECES, "", "case cases"),
    (PIECES, "", "bundle bundles"),
    (PIECES, "", "gross"),  # 144, unless it is the opposite of net
    (LENGTH, "1", "m metre metres meter meters mtr mtrs lm м"),
    (LENGTH, "0.9144", "yd yds yard yards"),
    (LENGTH, "0.01", "cm centimetres centimeters"),
    (LENGTH, "0.001", "mm"),
    (LENGTH, "1000", "km"),
    (LENGTH, "0.3048", "ft foot feet"),
    (LENGTH, "0.0254", "inch inches"),
    (WEIGHT, "1", "kg kgs kilo kilos kilogram kilograms kilogramme kilogrammes кг"),
    (WEIGHT, "0.001", "g gm gms gr gram grams"),
    (WEIGHT, "0.45359237", "lb lbs pound pounds"),
    (WEIGHT, "1000", "tonne tonnes ton tons"),
    (OTHER, "", "roll rolls"),
    (OTHER, "", "bale bales"),
    (OTHER, "", "cone cones"),
    (OTHER, "", "sqm m2"),
    (TIME, "1", "minutes minute min mins"),
    (TIME, "1/60", "seconds second sec secs s"),
    (TIME, "60", "hours hour h hr hrs sah"),
    (TIME, "", "days day"),
)
_SIGNS = {"$": "usd", "€": "eur", "£": "gbp", "₽": "rub", "₹": "inr", "₫": "vnd", "৳": "bdt", "₺": "try"}
_CURRENCIES = (
    "usd eur gbp rub sek nok dkk chf pln czk ron uah byn kzt try cny inr bdt pkr lkr vnd idr cad aud jpy "
    "krw hkd thb mxn brl clp cop"
)
_UNITS = {
    **{
        word: Unit(words.split()[0], measures, Fraction(size) if size else None)
        for measures, size, words in _SPELLINGS
        for word in words.split()
    },
    **{code: Unit(code.upper(), MONEY) for code in _CURRENCIES.split()},
}
_UNITS |= {"dong": _UNITS["vnd"], "euro": _UNITS["eur"], "rmb": _UNITS["cny"], "rp": _UNITS["idr"]}
_FILLERS = ("in", "of", "x", "person", "man", "us", "unit", "units", "running", "linear", "line", "%")
_PACKED = re.compile(r"([1-9]\d?) ?(?:pack|pk|pcs pack)|pack of ([1-9]\d?)")
_WITHOUT_CENTS = ("VND", "IDR", "JPY", "KRW", "CLP", "COP")

PIECE, PACK, METRE, MINUTE, HOUR = (_UNITS[name] for name in ("pcs", "pack", "m", "min", "h"))


def tokens(text: str) -> list[str]:
    text = re.sub(r"[$€£₽₹₫৳₺]", lambda sign: f" {_SIGNS[sign[0]]} ", text.casefold())
    return re.findall(r"[^\W_]+|%", text.replace("/", " per ").replace("'s", "s"))


def is_unit_only(words: list[str]) -> bool:
    return all(word in _UNITS or word in _FILLERS or word in ("per", "a") for word in words)


def is_multiple(unit: Unit) -> bool:
    """`'000` beside a figure multiplies whatever it counts."""
    return unit.name in ("hundred", "thousand", "lakh")


def is_usual(stated: Stated) -> bool:
    """Whether figures in this unit need no conversion in most factories."""
    return all(unit is None or unit.size == 1 or unit.measures == MONEY for unit in (stated.unit, stated.per))


def stated_in(header: str) -> Stated:
    """The units anywhere in a header."""
    unit = per = None
    words = tokens(header)
    for index, word in enumerate(words):
        found = _UNITS.get(word)
        if found is None or (index == 0 and word == "gross"):
            continue
        if {"per", "a"} & set(words[:index]):
            per = _together(per, found)
        else:
            unit = _together(unit, found)
    return Stated(unit, per)


def _together(first: Unit | None, second: Unit) -> Unit:
    """`1000 pcs`, `'000 m` and `Minutes (sec)` each name one unit."""
    if first is None or first == PIECE:
        return second
    if second == PIECE:
        return first
    if first.measures == PIECES and first.size and second.size and first.size >= 100:
        return Unit(f"{first.name} {second.name}", second.measures, first.size * second.size)
    return second if first.measures == second.measures else Unit(f"{first.name} {second.name}", OTHER)


def unit_named(text: str) -> Unit | None:
    """A cell's whole text as a unit. A word that is not known is a unit of its own."""
    words = tokens(text[:60])
    if not words or re.fullmatch(r"units?( ?\w{1,3})?|u ?\d+", " ".join(words)):  # also a factory's Unit 2
        return None
    if packed := _PACKED.fullmatch(" ".join(words)):
        return Unit(" ".join(words), PIECES, Fraction(packed[1] or packed[2]))
    stated = stated_in(text) if is_unit_only(words) else Stated()
    return stated.unit or stated.per or Unit(" ".join(words), OTHER)


def is_known(text: str) -> bool:
    """Whether a cell names a unit beyond doubt. `M` may be a size, and `100` a number."""
    name = " ".join(tokens(text[:30]))
    return bool(_PACKED.fullmatch(name)) or (len(name) > 1 and name.isalpha() and name in _UNITS)


def currency_named(text: str) -> Unit | None:
    unit = unit_named(text)
    return unit if unit and unit.measures == MONEY else None


def has_no_cents(currency: Unit | None) -> bool:
    return currency is not None and currency.name in _WITHOUT_CENTS
