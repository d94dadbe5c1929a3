"""The keys of batches and runs, and of one material's part of each."""

from typing import NamedTuple, Protocol

from planning.engine.core.keys import ProductKey


class BatchKey(NamedTuple):
    month: str
    style: str


class RunKey(NamedTuple):
    month: str
    line: str
    style: str

    @property
    def batch(self) -> BatchKey:
        return BatchKey(self.month, self.style)


class BatchPart(NamedTuple):
    month: str
    style: str
    material: str

    @property
    def product(self) -> ProductKey:
        return ProductKey(self.style, self.material)


class RunPart(NamedTuple):
    """As the key of a pin, an empty line means all lines together."""

    month: str
    line: str
    style: str
    material: str

    @property
    def product(self) -> ProductKey:
        return ProductKey(self.style, self.material)


class OnLine(Protocol):
    @property
    def month(self) -> str: ...
    @property
    def line(self) -> str: ...
    @property
    def style(self) -> str: ...
    @property
    def material(self) -> str: ...


def run_part(row: OnLine) -> RunPart:
    return RunPart(row.month, row.line, row.style, row.material)
