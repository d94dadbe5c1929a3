"""Customers, materials, styles and products, made from an order sheet that names them."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from factory.records import ZERO, Product, Style
from factory.tables.context import Context
from factory.tables.faults import Fault, quoted
from factory.tables.options import NEW, Question, Topic
from factory.tables.spec import TABLES, fold
from factory.tables.twins import Twins
from factory.tables.validate import as_text
from factory.tables.values import SheetValues
from factory.text import gettext as _

MADE_TABLES = ("customers", "materials", "styles", "products")


class Masters:
    """A flat sheet is one with an SMV column. Other sheets add only to a list that nobody keeps by hand."""

    def __init__(self, sheets: Sequence[SheetValues], context: Context, given: Collection[str]) -> None:
        self.sheets, self.context, self.codes, self.given = sheets, context, context.codes, given
        self.is_flat = any("minutes" in sheet for sheet in sheets)

    def is_kept_by_hand(self, table: str) -> bool:
        is_stored = bool(self.codes.stored(table)) and table not in self.context.options.from_sheets
        return is_stored or table in self.given

    def makes(self, table: str) -> bool:
        if self.is_flat or table in ("styles", "products"):
            return self.is_flat
        has_cloth = table == "materials" and (self._has("products") or self._has("supplies"))
        return bool(self.sheets) and self.codes.is_dated and not has_cloth and not self.is_kept_by_hand(table)

    def records(self, table: str) -> list[Any]:
        """The new and the changed ones."""
        if table == "products":
            return list(self._products())
        new = self._new_codes(table)
        if table == "styles":
            return list(self._styles(new))
        return [TABLES[table].record(code, code) for code in new]

    def _has(self, table: str) -> bool:
        return table in self.given or bool(self.codes.stored(table))

    def _rows(self, *names: str) -> Iterator[tuple[Any, ...]]:
        for sheet in self.sheets:
            yield from zip(*(sheet[name] for name in names), strict=True)

    def _place(self, name: str, value: object, message: str, column: str = "") -> Fault:
        sheet = next(sheet for sheet in self.sheets if value in sheet[name])
        return sheet.body.fault(message, sheet[name].index(value), column or name)

    def _new_codes(self, table: str) -> list[str]:
        """Each in its commonest spelling. They become known, as do the spellings that stand for others."""
        name, known = table[:-1], self.codes.known(table)
        counts = Counter(code for (code,) in self._rows(name) if code and isinstance(code, str))
        spellings: dict[str, str] = {}
        for code, _count in counts.most_common():
            if fold(code) not in known:
                spellings.setdefault(fold(code), code)
        if not spellings:
            return []
        own = Twins(are_names=table == "customers", is_strict=self.is_kept_by_hand(table))
        for record in self.context.known(table):
            own.add(record.code, record.code)
            if table == "customers":
                own.add(record.name, record.code)
        made, new = Twins(are_names=table == "customers", is_strict=False), set()
        answers = {key: self.context.options.answer(Topic.SAME, f"{table}.{key}") for key in spellings}
        # A spelling that is said to stand for another comes after that other.
        for key in sorted(spellings, key=lambda key: answers[key] not in ("", NEW)):
            code, answer = spellings[key], answers[key]
            if answer != NEW and fold(answer) in known:
                known[key] = known[fold(answer)]
                message = _("%(code)s is read as %(other)s.") % {
                    "code": quoted(code),
                    "other": quoted(known[key]),
                }
                self.context.report.notes.append(self._place(name, code, message))
                continue
            if answer != NEW and (twin := own.find(code) or made.find(code)):
                self._ask_about_twin(table, code, twin)
            known[key] = code
            made.add(code, code)
            new.add(code)
        return [code for code in counts if code in new]

    def _ask_about_twin(self, table: str, code: str, twin: str) -> None:
        words = {"code": quoted(code), "twin": quoted(twin)}
        doubt = self._place(table[:-1], code, _("%(code)s is new, but very like %(twin)s.") % words)
        choices = {twin: _("it is %(twin)s") % words, NEW: _("it is another: add it")}
        self.context.report.ask(Question(Topic.SAME, f"{table}.{fold(code)}", doubt, choices))

    def _styles(self, new: Sequence[str]) -> Iterator[Style]:
        known, styles = (
            self.codes.known("styles"),
            {style.code: style for style in self.context.known("styles")},
        )
        # By style: the SMVs of its open rows, then those of the others, each with the spelling of its row.
        norms: dict[str, tuple[dict[Decimal, str], ...]] = defaultdict(lambda: ({}, {}))
        texts: dict[str, dict[str, str]] = defaultdict(dict)
        rows = dict.fromkeys(self._rows("style", "minutes", "status", "style_name", "family"))
        for spelling, minutes, status, name, family in rows:
            if isinstance(spelling, str) and isinstance(minutes, Decimal):
                code = known[fold(spelling)]
                norms[code][status in ("closed", "cancelled")].setdefault(minutes, spelling)
                given = {"name": name, "family": family}
                texts[code] = {
                    key: text for key, text in given.items() if text and isinstance(text, str)
                } | texts[code]
        for code in set(new) - norms.keys():
            self.codes.withdraw(
                "styles", code, _("%(code)s is a new style, and none of its rows has an SMV.")
            )
        is_kept = self.is_kept_by_hand("styles")
        for code, (current, past) in norms.items():
            old = styles.get(code)
            if old is None:
                style = Style(code, code, self._norm(code, current or past, None))
                yield replace(style, name=texts[code].get("name", code), family=texts[code].get("family", ""))
            elif current and (minutes := self._norm(code, current, old.minutes, is_kept)) != old.minutes:
                yield replace(old, minutes=minutes)

    def _norm(
        self, code: str, found: dict[Decimal, str], stored: Decimal | None, is_kept: bool = False
    ) -> Decimal:
        """A style has one SMV. A sheet may change it unasked, unless the factory keeps its own styles."""
        choices = {as_text(minutes): _("%(smv)s minutes") % {"smv": as_text(minutes)} for minutes in found}
        if stored and is_kept:
            choices[as_text(stored)] = _("%(smv)s minutes, as in styles") % {"smv": as_text(stored)}
        if answer := self.context.options.about(Topic.SMV, fold(code)):
            return Decimal(answer)
        first, spelling = next(iter(found.items()))
        if len(choices) == 1:
            return first
        words = {"code": quoted(code), "all": ", ".join(choices), "stored": as_text(stored)}
        message = _("The style %(code)s has more than one SMV: %(all)s.") % words
        if stored in found:  # as it was settled last time
            message += " " + _("It keeps %(stored)s.") % words
            self.context.report.notes.append(self._place("style", spelling, message, "minutes"))
        else:
            doubt = self._place("style", spelling, message, "minutes")
            self.context.report.ask(Question(Topic.SMV, fold(code), doubt, choices))
        return stored or first

    def _products(self) -> Iterator[Product]:
        """A dated order needs one only if its cloth is to be counted."""
        styles, materials = self.codes.known("styles"), self.codes.known("materials")
        products = {(product.style, product.material): product for product in self.context.known("products")}
        has_stock, found = self._has("supplies") or self._has("counts"), dict[tuple[str, str], Product]()
        for style, material, price, usage in dict.fromkeys(self._rows("style", "material", "price", "usage")):
            if isinstance(style, str) and isinstance(material, str) and material and fold(style) in styles:
                key = styles[fold(style)], materials[fold(material)]
                first = found.setdefault(
                    key, Product(*key, price if isinstance(price, Decimal) else ZERO, ZERO)
                )
                if isinstance(usage, Decimal) and has_stock and usage > first.usage:
                    found[key] = replace(first, usage=usage)
        uncounted = [key for key, product in found.items() if not product.usage and key not in products]
        if uncounted:
            message = _(
                "Cloth is not counted for %(style)s in %(material)s, or others like it (%(count)s in all). "
                "That needs supplies, and the cloth for one piece. Only an in-house date holds them back."
            ) % {
                "style": quoted(uncounted[0][0]),
                "material": quoted(uncounted[0][1]),
                "count": len(uncounted),
            }
            self.context.report.notes.append(Fault(message, "orders"))
        for key, product in found.items():
            if key not in products and (product.usage or not self.codes.is_dated):
                yield product
            elif key in products and product.usage not in (ZERO, products[key].usage):
                yield replace(products[key], usage=product.usage)
