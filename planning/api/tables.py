"""Each table of a plan, filtered and paged."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import fields
from typing import Any, ClassVar, cast

from django.urls import URLPattern, path
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view, inline_serializer
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts.roles import Ability, needs
from factory.api.base import CODE, DATE, MONTH, Input, Pages, cell, schema_of
from factory.records import Pin
from factory.tables.spec import Column, fold
from planning import export
from planning.api.plans import finished_plan
from planning.engine.check.verdict import Kind, Problem
from planning.models import StoredPlan

ROWS: dict[str, type[Any]] = {**export.ROWS, "problems": Problem, "pins": Pin}
FILTERS = {"month": MONTH, "date": DATE, "week": DATE} | dict.fromkeys(
    ("line", "style", "material", "customer", "reference", "item", "kind"), CODE
)


def _rows(stored: StoredPlan, name: str) -> Sequence[Any]:
    if name in ("problems", "pins"):
        return stored.problems() if name == "problems" else stored.pins()
    return export.rows_of(stored.tables(), name, stored.records().settings.week_starts)


def _filters(row: type[Any]) -> dict[str, Column]:
    return {name: column for name, column in FILTERS.items() if hasattr(row, name)}


@needs(Ability.READ)
class PlanTableView(APIView):
    table: ClassVar[str]
    query: ClassVar[type[Input]]

    def get(self, request: Request, id: int) -> Response:
        stored, record = finished_plan(id), ROWS[self.table]
        given = {name: value for name, value in request.query_params.items() if name in FILTERS and value}
        rows = _rows(stored, self.table)
        for name, value in self.query.read(given).items():
            rows = [row for row in rows if fold(str(getattr(row, name))) == fold(str(value))]
        pages, names = Pages(), [field.name for field in fields(record)]
        page: Any = pages.paginate_queryset(rows, request)  # type: ignore[arg-type]
        return Response(
            {
                "count": len(rows),
                "next": pages.get_next_link(),
                "revision": stored.revision,
                "outdated": self.table.replace("weeks", "days") in stored.outdated,
                "results": [{name: getattr(row, name) for name in names} for row in page],
            }
        )


def _page(name: str, row: type[Any]) -> Any:
    kinds: dict[Any, Any] = {
        int: serializers.IntegerField,
        float: serializers.FloatField,
        bool: serializers.BooleanField,
        int | None: lambda: serializers.IntegerField(allow_null=True),
        dt.date: serializers.DateField,
        dt.date | None: lambda: serializers.DateField(allow_null=True),
        str: serializers.CharField,
        Kind: lambda: serializers.ChoiceField([kind.value for kind in Kind]),
    }
    columns = {field.name: kinds[field.type]() for field in fields(row)}
    page: dict[str, Any] = {
        "count": serializers.IntegerField(),
        "next": serializers.CharField(allow_null=True),
        "revision": serializers.IntegerField(
            help_text="The plan's. If it differs between pages, start again."
        ),
        "outdated": serializers.BooleanField(help_text="Edits have left this table behind."),
        "results": inline_serializer(f"Plan{name.title()}Row", columns, many=True),
    }
    return inline_serializer(f"Plan{name.title()}Page", page)


def _route(name: str, row: type[Any]) -> URLPattern:
    filters = _filters(row)
    query = type("Query", (Input,), {key: cell(column, required=False) for key, column in filters.items()})
    parameters = [OpenApiParameter(key, schema_of(column)) for key, column in filters.items()]
    parameters += [OpenApiParameter("page", int), OpenApiParameter("page_size", int)]
    described = extend_schema(
        f"plans_{name}", summary=f"Read the plan's {name}", parameters=parameters, responses=_page(name, row)
    )
    view = extend_schema_view(get=described)(type("View", (PlanTableView,), {"table": name, "query": query}))
    return path(f"plans/<int:id>/{name}/", cast(type[PlanTableView], view).as_view(), name=f"plan-{name}")


urlpatterns = [_route(name, row) for name, row in ROWS.items()]
