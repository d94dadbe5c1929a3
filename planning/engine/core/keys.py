"""The keys of orders and products."""

from typing import NamedTuple, Protocol


class ProductKey(NamedTuple):
    style: str
    material: str


class OrderKey(NamedTuple):
    """An extra has an empty reference."""

    reference: str
    item: str
    style: str
    material: str

    @property
    def product(self) -> ProductKey:
        return ProductKey(self.style, self.material)


class OfProduct(Protocol):
    @property
    def style(self) -> str: ...
    @property
    def material(self) -> str: ...


def product_key(row: OfProduct) -> ProductKey:
    return ProductKey(row.style, row.material)


class OfOrder(Protocol):
    @property
    def reference(self) -> str: ...
    @property
    def item(self) -> str: ...
    @property
    def style(self) -> str: ...
    @property
    def material(self) -> str: ...


def order_key(row: OfOrder) -> OrderKey:
    return OrderKey(row.reference, row.item, row.style, row.material)
