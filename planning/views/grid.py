"""The monthly plan as a sheet: a row for each style, which opens to its materials."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from html import escape

from django.utils.safestring import mark_safe
from django.utils.translation import gettext as _

from factory.listing import name_and_code
from factory.records import Material, Style
from planning.engine.check.verdict import Kind
from planning.engine.core.keys import ProductKey, product_key
from planning.engine.core.plan import totals
from planning.models import StoredPlan


@dataclass(frozen=True, slots=True)
class StyleRow:
    style: Style
    material: Material | None  # None: all of the style's materials
    pieces: tuple[int, ...]  # by month
    ordered: int
    pinned: tuple[bool, ...]
    small: tuple[bool, ...] = (False, False, False)
    parts: list["StyleRow"] = field(default_factory=list)

    @property
    def planned(self) -> int:
        return sum(self.pieces)

    @property
    def surplus(self) -> int:
        return self.planned - self.ordered

    @property
    def uneven(self) -> bool:
        return any(row.surplus for row in (self, *self.parts))


def style_rows(plan: StoredPlan) -> list[StyleRow]:
    facts = plan.facts()
    pieces = totals(plan.tables().months, lambda row: (row.month, row.style, row.material))
    pinned = {(pin.month, pin.style, pin.material) for pin in plan.pins() if not pin.line}
    small = {
        (problem.month, problem.style) for problem in plan.problems() if problem.kind == Kind.SMALL_BATCH
    }
    parts = defaultdict(list)
    for style, material in sorted(
        {*facts.orders_of, *map(product_key, plan.tables().months)} & facts.price.keys()
    ):
        cells = [(month, style, material) for month in facts.months]
        parts[style].append(
            StyleRow(
                facts.styles[style],
                facts.materials[material],
                tuple(pieces[cell] for cell in cells),
                facts.to_sew[ProductKey(style, material)],
                tuple(cell in pinned for cell in cells),
            )
        )
    return [
        StyleRow(
            facts.styles[style],
            None,
            tuple(map(sum, zip(*(row.pieces for row in rows), strict=True))),
            sum(row.ordered for row in rows),
            tuple(map(any, zip(*(row.pinned for row in rows), strict=True))),
            tuple((month, style) in small for month in facts.months),
            rows,
        )
        for style, rows in parts.items()
    ]


def filtered(
    plan: StoredPlan, rows: list[StyleRow], query: Mapping[str, str], always: Collection[str]
) -> list[StyleRow]:
    """The styles in `always` stay, so that a row does not vanish under the hand that edits it."""
    words = query.get("q", "").casefold().split()
    customer, shop, show = query.get("customer"), query.get("shop"), query.get("show", "")
    bought = {order.style for order in plan.quarter_records().orders if order.customer == customer}

    def matches(row: StyleRow) -> bool:
        things: list[Style | Material] = [row.style, *(part.material for part in row.parts if part.material)]
        text = " ".join(f"{thing.code} {thing.name}" for thing in things).casefold()
        return (
            all(word in text for word in words)
            and (not customer or row.style.code in bought)
            and (not shop or row.style.shop == shop)
            and {"small": any(row.small), "pinned": any(row.pinned), "uneven": row.uneven}.get(show, True)
        )

    return [row for row in rows if row.style.code in always or matches(row)]


class Markup:
    """Every edit redraws the sheet, and a template is too slow for its thousands of cells."""

    def __init__(self, readonly: list[bool]) -> None:
        self.readonly = [' aria-readonly="true"' * closed for closed in readonly]
        self.small = f'<span class="badge warn">{escape(_("small"))}</span> '
        self.pin = f'<span class="pin"><span class="visually-hidden">{escape(_("pinned"))}</span></span>'
        label = escape(_("Materials"))
        self.opener = f'<button type="button" class="opener" tabindex="-1" aria-label="{label}"></button>'
        self.over, self.unplanned = escape(_("too many")), escape(_("not planned"))
        self.mixed = escape(_("wrong mix"))

    def body(self, rows: list[StyleRow]) -> str:
        return mark_safe("".join(f"<tbody>{''.join(self._group(row))}</tbody>" for row in rows))

    def _group(self, row: StyleRow) -> Iterator[str]:
        name = name_and_code(row.style.name, row.style.code)
        parts = [(part, part.material) for part in row.parts if part.material]
        if len(parts) == 1:
            only = escape(parts[0][1].name)
            yield self._row(row, f'<span class="opener"></span>{name} <span class="code">· {only}</span>')
            return
        yield self._row(row, f"{self.opener}{name}")
        for part, material in parts:
            yield self._row(part, name_and_code(material.name, material.code))

    def _row(self, row: StyleRow, head: str) -> str:
        style, material = escape(row.style.code), escape(row.material.code if row.material else "")
        cells = "".join(map(self._cell, row.pieces, row.pinned, row.small, self.readonly))
        return (
            f'<tr class="{"part" if material else "style"}" data-style="{style}" data-material="{material}">'
            f'<th scope="row">{head}</th>{cells}<td class="num">{row.planned:,}</td>'
            f'<td class="num">{row.ordered:,}</td>{self._balance(row)}</tr>'
        )

    def _cell(self, pieces: int, pinned: bool, small: bool, readonly: str) -> str:
        css = "num cell" + " pinned" * pinned + " is-small" * small
        text = f"{pieces:,}" if pieces else "–"
        return (
            f'<td class="{css}" data-pieces="{pieces}"{readonly}>'
            f'{self.pin * pinned}{self.small * small}<span class="pieces">{text}</span></td>'
        )

    def _balance(self, row: StyleRow) -> str:
        if row.surplus > 0:
            return f'<td class="num bad">{row.surplus:,} {self.over}</td>'
        if row.surplus < 0:
            return f'<td class="num warn">{-row.surplus:,} {self.unplanned}</td>'
        return f'<td class="num bad">{self.mixed}</td>' if row.uneven else "<td></td>"
