"""Routes and OpenAPI descriptions for every table in `factory.tables.spec`."""

from typing import Any, cast

from django.urls import URLPattern, path
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from rest_framework import serializers

from factory.api.base import MOST_PAGE_SIZE, PAGE_SIZE, cell, schema_of
from factory.api.imports import LastImportView, UndoView
from factory.api.tables import MOST_ROWS, BulkOptions, BulkView, ListView, RowView, TableView
from factory.store.queries import filters
from factory.tables.spec import SETTINGS, TABLES, Table

LISTING = [
    OpenApiParameter("search", description="Words to find in codes, names and dates, in any case."),
    OpenApiParameter(
        "changed_since",
        {"type": "string", "format": "date-time"},
        description="The `as_of` of your last visit: only later changes are listed, deletions too.",
    ),
    OpenApiParameter(
        "page_size", {"type": "integer", "minimum": 1, "maximum": MOST_PAGE_SIZE}, default=PAGE_SIZE
    ),
    OpenApiParameter("cursor", description="Set by the link in `next`."),
]


def _keys(help_text: str) -> serializers.ListField:
    return serializers.ListField(child=serializers.DictField(), required=False, help_text=help_text)


class CountsSerializer(serializers.Serializer[Any]):
    created = serializers.IntegerField()
    updated = serializers.IntegerField()
    unchanged = serializers.IntegerField()
    removed = _keys("With `replace`: the keys of the rows that were deleted.")
    closed = _keys("With `replace`: those of orders that were closed, since they have a history.")
    kept = _keys("With `replace`: those of rows that stay, since other rows use them.")


def _serializer(name: str, fields: dict[str, Any]) -> Any:
    return type(f"{name}Serializer", (serializers.Serializer,), fields)


def _row(table: Table) -> Any:
    fields: dict[str, Any] = {"id": serializers.IntegerField(read_only=True)}
    fields |= {column.name: cell(column, allow_null=column.default is None) for column in table.columns}
    if table.name == "settings":
        fields["key"] = serializers.ChoiceField(list(SETTINGS))
    fields["changed_at"] = serializers.DateTimeField(read_only=True)
    fields["changed_by"] = serializers.CharField(read_only=True)
    return _serializer(table.record.__name__, fields)


def _page(table: Table, row: Any) -> Any:
    name = table.record.__name__
    key = {name: cell(table.column(name), required=True) for name in table.key}
    gone = {"id": serializers.IntegerField(), **key, "deleted_at": serializers.DateTimeField()}
    fields = {
        "count": serializers.IntegerField(help_text="Rows on all pages."),
        "next": serializers.CharField(allow_null=True, help_text="The address of the next page."),
        "as_of": serializers.DateTimeField(help_text="Send it as `changed_since` on your next visit."),
        "deleted": _serializer(f"Deleted{name}", gone)(many=True, help_text="Apply these before `results`."),
        "results": row(many=True),
    }
    return _serializer(f"{name}Page", fields)


def _routes(table: Table) -> list[URLPattern]:
    name, row, key = table.name, _row(table), ", ".join(table.key)
    parameters = [OpenApiParameter(name, schema_of(column)) for name, column in filters(table).items()]

    def does(action: str, summary: str, **details: Any) -> Any:
        return extend_schema(f"{name}_{action}", summary=summary, tags=[name], **{"responses": row} | details)

    def route(suffix: str, view: type[TableView], **methods: Any) -> URLPattern:
        bound = type(view.__name__, (view,), {"table": table, "__doc__": f"{table.help} Key: {key}."})
        kind = view.__name__.removesuffix("View").lower()
        described = cast(type[TableView], extend_schema_view(**methods)(bound))
        return path(f"{name}/{suffix}", described.as_view(), name=f"{name}-{kind}")

    bulk = f"Add or update up to {MOST_ROWS:,} rows by key, all or nothing"
    return [
        route(
            "",
            ListView,
            get=does("page", "List rows", responses=_page(table, row), parameters=parameters + LISTING),
            post=does("create", "Add a row", request=row, responses={201: row}),
        ),
        route(
            "bulk/",
            BulkView,
            post=does(
                "bulk", bulk, request=row(many=True), responses=CountsSerializer, parameters=[BulkOptions]
            ),
        ),
        route(
            "<int:id>/",
            RowView,
            get=does("retrieve", "Read a row"),
            put=does("replace", "Replace a row", request=row),
            patch=does("update", "Change some columns of a row", request=row),
            delete=does("delete", "Delete a row that nothing uses", responses={204: None}),
        ),
    ]


urlpatterns = [
    *(route for table in TABLES.values() for route in _routes(table)),
    path("imports/last/", LastImportView.as_view(), name="last-import"),
    path("imports/last/undo/", UndoView.as_view(), name="undo-import"),
]
