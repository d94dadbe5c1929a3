"""How sure each order of a schedule is."""

from typing import Any

from django.urls import path
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers as s
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts.roles import Ability, needs
from factory.api.base import CODE, Input, Pages, cell
from factory.tables.spec import fold
from planning.api.plans import finished_plan
from planning.review.chances import of_plan


class ChancesQuery(Input):
    reference = cell(CODE, required=False)
    customer = cell(CODE, required=False)


class ChanceSerializer(s.Serializer[Any]):
    reference = s.CharField()
    item = s.CharField()
    customer = s.CharField()
    style = s.CharField()  # type: ignore[assignment]
    material = s.CharField()
    due = s.DateField()
    ready = s.DateField(allow_null=True, help_text="As planned. Null if some pieces are not planned.")
    chance = s.FloatField(help_text="Of being ready by `due`, from 0 to 1.")
    nine_in_ten = s.DateField(allow_null=True, help_text="Ready by then nine times in ten.")


class ChancesSerializer(s.Serializer[Any]):
    count = s.IntegerField()
    next = s.CharField(allow_null=True)
    revision = s.IntegerField(help_text="The plan's. If it differs between pages, start again.")
    output_days = s.IntegerField(help_text="That the lines' scatter was measured on. 0: it is assumed.")
    deliveries = s.IntegerField(help_text="That the cloth's delays were measured on. 0: they are assumed.")
    basis = s.ListField(child=s.CharField(), help_text="The same in words.")
    results = ChanceSerializer(many=True)


@needs(Ability.READ)
class ChancesView(APIView):
    @extend_schema(
        "plans_chances",
        [ChancesQuery, OpenApiParameter("page", int), OpenApiParameter("page_size", int)],
        responses=ChancesSerializer,
        summary="Each order's chance of being on time, and its nine-in-ten date",
    )
    def get(self, request: Request, id: int) -> Response:
        stored, query = finished_plan(id), request.query_params
        given = ChancesQuery.read(
            {name: query[name] for name in ("reference", "customer") if query.get(name)}
        )
        found = of_plan(stored)
        rows = [
            row
            for row in stored.tables().completions
            if all(fold(getattr(row, name)) == fold(value) for name, value in given.items())
        ]
        pages = Pages()
        page: Any = pages.paginate_queryset(rows, request)  # type: ignore[arg-type]
        results = [
            row.order._asdict()
            | {"customer": row.customer, "due": row.due, "ready": row.ready}
            | {"chance": found.orders[row.order].on_time, "nine_in_ten": found.orders[row.order].nine_in_ten}
            for row in page
        ]
        answer = {"count": len(rows), "next": pages.get_next_link(), "revision": stored.revision}
        answer |= {"output_days": found.scatter.line_days, "deliveries": found.scatter.deliveries}
        return Response(ChancesSerializer(answer | {"basis": found.basis, "results": results}).data)


urlpatterns = [path("plans/<int:id>/chances/", ChancesView.as_view(), name="plan-chances")]
