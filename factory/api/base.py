"""How every API view reads requests, and the limits on them. The settings make these DRF's defaults."""

import json
import math
from collections.abc import Iterable, Mapping
from typing import IO, TYPE_CHECKING, Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import exceptions, negotiation, pagination, parsers, serializers, throttling
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request

from factory.api.errors import TooLarge
from factory.tables.faults import BadValue
from factory.tables.spec import FIRST_DATE, LAST_DATE, Column, Kind
from factory.tables.validate import as_text, clean_value, did_you_mean

if TYPE_CHECKING:
    from rest_framework.views import APIView

MOST_BYTES = 32 * 1024 * 1024
PAGE_SIZE = 500
MOST_PAGE_SIZE = 10_000


class JsonParser(parsers.BaseParser):
    media_type = "application/json"

    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> Any:
        body = stream.read(MOST_BYTES + 1)
        if len(body) > MOST_BYTES:
            message = _("The body is larger than %(size)s MB. Send it in parts.")
            raise TooLarge(message % {"size": MOST_BYTES >> 20})
        try:
            return json.loads(body, parse_float=_finite, parse_constant=_finite)
        except (ValueError, RecursionError) as error:
            raise exceptions.ParseError(_("The body is not valid JSON: %(why)s") % {"why": error}) from None


def _finite(text: str) -> float:
    if not math.isfinite(number := float(text)):
        raise ValueError(_("%(value)s is not a finite number") % {"value": text[:30]})
    return number


class AlwaysJson(negotiation.DefaultContentNegotiation):
    """A client that accepts only a zip still gets its download, or its error."""

    def select_renderer(
        self, request: Request, renderers: Iterable[BaseRenderer], format_suffix: str | None = None
    ) -> tuple[BaseRenderer, str]:
        renderer = next(iter(renderers))
        return renderer, renderer.media_type


class TokenThrottle(throttling.SimpleRateThrottle):
    scope = "token"

    def get_cache_key(self, request: Request, view: "APIView") -> str | None:
        return f"api-rate-{request.auth.pk}" if request.auth else None


class Pages(pagination.PageNumberPagination):
    page_size = PAGE_SIZE
    page_size_query_param = "page_size"
    max_page_size = MOST_PAGE_SIZE


class Input(serializers.Serializer[Any]):
    """Unknown fields are refused."""

    @classmethod
    def read(cls, data: object) -> dict[str, Any]:
        """The valid values; anything else is answered with 400."""
        serializer = cls(data=data)
        serializer.is_valid(raise_exception=True)
        return dict(serializer.validated_data)

    def to_internal_value(self, data: Any) -> Any:
        unknown = [name for name in data if name not in self.fields] if isinstance(data, dict) else []
        if unknown:
            message = _("There is no such field.")
            raise exceptions.ValidationError(
                {name: [message + did_you_mean(name[:50], self.fields)] for name in unknown[:20]}
            )
        return super().to_internal_value(data)


class CellValue(serializers.Field):  # type: ignore[type-arg]
    """A value that is validated like a cell of a table."""

    def __init__(self, column: Column, **options: Any) -> None:
        self.column = column
        options.setdefault("required", column.required)
        options.setdefault("help_text", column.help or None)
        super().__init__(**options)

    def to_internal_value(self, data: object) -> Any:
        try:
            return clean_value(self.column, data)
        except BadValue as error:
            raise exceptions.ValidationError(str(error)) from None

    def to_representation(self, value: object) -> object:
        return value if self.column.numeric else as_text(value)


def cell(column: Column, **options: Any) -> CellValue:
    """A serializer field with the column's validation, and its limits in the schema."""
    described = extend_schema_field(schema_of(column))(type("CellValue", (CellValue,), {}))
    return described(column, **options)  # type: ignore[no-any-return]


def schema_of(column: Column) -> dict[str, Any]:
    if column.numeric:
        kind = "integer" if column.kind is Kind.WHOLE else "number"
        least = 10**-column.places if column.positive else column.least
        return {"type": kind, "minimum": least, "maximum": column.most}
    if column.kind is Kind.DATE:
        return {"type": "string", "format": "date", "description": f"From {FIRST_DATE} to {LAST_DATE}"}
    year = "(19[5-9][0-9]|2[01][0-9][0-9])"
    if column.kind is Kind.MONTH:
        return {"type": "string", "pattern": f"^{year}-(0[1-9]|1[0-2])$", "example": "2027-01"}
    if column.kind is Kind.QUARTER:
        pattern = f"^{year}-Q[1-4]$" if column.required else f"^({year}-Q[1-4])?$"
        return {"type": "string", "pattern": pattern, "example": "2027-Q1"}
    if column.choices:
        return {"type": "string", "pattern": f"^({'|'.join(column.choices)})$", "example": column.default}
    return {"type": "string", "minLength": int(column.required), "maxLength": column.max_length}


QUARTER = Column("quarter", Kind.QUARTER, "")
MONTH = Column("month", Kind.MONTH, "")
DATE = Column("date", Kind.DATE, "")
CODE = Column("code", Kind.CODE, "")
