"""The API of progress, replans and carrying over."""

from typing import Any

from django.urls import path
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers as s
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts.roles import Ability, needs
from factory.api.base import DATE, QUARTER, Input, cell
from factory.tables.spec import MOST_FROZEN_DAYS
from planning.actuals import carrying, replanning
from planning.actuals.position_api import PositionSerializer, position_of
from planning.actuals.situation import ScheduleSituation, Situation, any_situation, situation
from planning.api.jobs import accepted
from planning.api.plans import finished_plan
from planning.api.shapes import PlanAcceptedSerializer, unrecorded_field
from planning.engine.replan.carry import Carried
from planning.engine.replan.order_changes import IN_TURN
from planning.models import Replanning
from planning.plans.generating import LEAST_SECONDS, MOST_SECONDS
from planning.views.access import signed_in

SITUATION = ("quarter", "plan", "date")


def _id(text: str) -> s.IntegerField:
    return s.IntegerField(required=False, min_value=1, max_value=2**31, help_text=text)


class SituationInput(Input):
    quarter = cell(QUARTER, required=False, help_text="By default the plan's, or else the one under way.")
    plan = _id("By default the plan approved last, or else the newest.")
    date = cell(
        DATE,
        required=False,
        help_text="Records before this day count. By default the first unrecorded day from today.",
    )


class ReplanInput(SituationInput):
    frozen_days = s.IntegerField(
        required=False,
        min_value=0,
        max_value=MOST_FROZEN_DAYS,
        help_text="By default the setting for a schedule, and 0 for a quarter.",
    )
    unrecorded = unrecorded_field()
    replan_approved = s.BooleanField(required=False, help_text="By default approved months stay as they are.")
    time_limit = s.FloatField(required=False, min_value=LEAST_SECONDS, max_value=MOST_SECONDS)


class ProductFields(s.Serializer[Any]):
    style = s.CharField()  # type: ignore[assignment]
    material = s.CharField()


class SewingSerializer(ProductFields):
    date = s.DateField()
    line = s.CharField()
    planned = s.IntegerField()
    sewn = s.IntegerField()


class OrderStateSerializer(ProductFields):
    reference = s.CharField()
    customer = s.CharField()
    ordered = s.IntegerField()
    shipped = s.IntegerField()
    ready = s.IntegerField(help_text="Sewn for this order and not shipped.")
    to_sew = s.IntegerField()
    at_risk = s.IntegerField(help_text="Still missing once the rest of the plan is sewn.")
    item = s.CharField(allow_blank=True)
    behind = s.IntegerField(required=False, help_text="Of a schedule: planned by now, and not sewn.")
    due = s.DateField(required=False)
    planned = s.DateField(required=False, help_text="Of a schedule: the day on which it has the order ready.")
    expected = s.DateField(required=False, help_text="That day now, if the lines keep to their sequences.")
    days_late = s.IntegerField(required=False)


class RiskSerializer(s.Serializer[Any]):
    kind = s.CharField()
    subject = s.CharField()
    month = s.CharField(allow_blank=True)
    amount = s.FloatField()
    message = s.CharField()


class ProgressSerializer(s.Serializer[Any]):
    quarter = s.CharField()
    plan = s.IntegerField(allow_null=True)
    date = s.DateField()
    cautions = s.ListField(child=s.CharField())
    risks = RiskSerializer(many=True)
    orders = OrderStateSerializer(many=True)
    sewing = SewingSerializer(many=True)


class ShiftSerializer(ProductFields):
    month = s.CharField()
    line = s.CharField()
    how = s.CharField(help_text="new, dropped, more, fewer, earlier or later")
    was = s.IntegerField()
    now = s.IntegerField()
    started = s.DateField(allow_null=True)
    starts = s.DateField(allow_null=True)


class OrderChangeSerializer(ProductFields):
    how = s.ChoiceField(IN_TURN)
    reference = s.CharField()
    item = s.CharField(allow_blank=True)
    customer = s.CharField(allow_blank=True)
    quantity = s.IntegerField()
    due = s.DateField()
    was_ready = s.DateField(allow_null=True)
    ready = s.DateField(allow_null=True)
    days_late = s.IntegerField(allow_null=True)
    was_lines = s.ListField(child=s.CharField())
    lines = s.ListField(child=s.CharField())


class ReplanningSerializer(s.Serializer[Any]):
    date = s.DateField()
    frozen_days = s.IntegerField()
    cautions = s.ListField(child=s.CharField())
    changes = ShiftSerializer(many=True, help_text="Of a quarter plan.")
    orders = OrderChangeSerializer(many=True, help_text="Of a schedule, the most serious first.")


class CarriedSerializer(s.Serializer[Any]):
    reference = s.CharField(source="order.reference")
    item = s.CharField(source="order.item", allow_blank=True)
    customer = s.CharField(source="order.customer")
    style = s.CharField(source="order.style")  # type: ignore[assignment]
    material = s.CharField(source="order.material")
    quantity = s.IntegerField(source="order.quantity")
    quarter = s.CharField(source="order.quarter")
    was = s.IntegerField(help_text="The quantity carried before.")


class CarrySerializer(s.Serializer[Any]):
    orders = CarriedSerializer(many=True)


def _asked(request: Request) -> dict[str, Any]:
    query = request.query_params
    return SituationInput.read({name: query[name] for name in SITUATION if name in query})


@needs(Ability.READ)
class PositionView(APIView):
    @extend_schema(
        "position_retrieve",
        [SituationInput],
        responses=PositionSerializer,
        summary="What each order needs, what is in store, and what each line is running",
    )
    def get(self, request: Request) -> Response:
        return Response(PositionSerializer(position_of(any_situation(**_asked(request)))).data)


@needs(Ability.READ)
class ProgressView(APIView):
    @extend_schema(
        "progress_retrieve",
        [SituationInput],
        responses=ProgressSerializer,
        summary="Plan against actual, and what is at risk",
    )
    def get(self, request: Request) -> Response:
        now = any_situation(**_asked(request))
        progress = now.progress()
        found = {
            "orders": progress.orders,
            "sewing": progress.sewing,
            "risks": [] if isinstance(now, ScheduleSituation) else now.progress().risks,
            "quarter": now.quarter.name if isinstance(now, Situation) else "",
            "plan": now.plan and now.plan.pk,
            "date": now.day,
            "cautions": now.cautions(),
        }
        return Response(ProgressSerializer(found).data)


@needs(Ability.GENERATE)
class ReplanView(APIView):
    @extend_schema(
        "replans_create",
        request=ReplanInput,
        responses={202: PlanAcceptedSerializer},
        summary="Replan a schedule or a quarter from a date",
    )
    def post(self, request: Request) -> Response:
        options = ReplanInput.read(request.data)
        now = any_situation(**{name: options.pop(name) for name in SITUATION if name in options})
        stored, job = replanning.start(now, signed_in(request), **options)
        return accepted(job, id=stored.pk)


@needs(Ability.READ)
class ChangesView(APIView):
    @extend_schema("plans_changes", responses=ReplanningSerializer, summary="What a replan changed")
    def get(self, request: Request, id: int) -> Response:
        record = Replanning.objects.filter(plan=finished_plan(id)).first()
        if record is None:
            raise NotFound(_("This plan was not made by replanning from a date."))
        found = {
            "date": record.date,
            "frozen_days": record.frozen_days,
            "cautions": record.report["cautions"],
            "orders": replanning.order_changes_of(record),
        }
        return Response(ReplanningSerializer(found | {"changes": replanning.shifts_of(record)}).data)


def _carried(rows: list[Carried]) -> Response:
    return Response(CarrySerializer({"orders": rows}).data)


@needs(Ability.READ, write=Ability.WRITE_DATA)
class CarryView(APIView):
    @extend_schema(
        "carry_retrieve",
        [SituationInput],
        responses=CarrySerializer,
        summary="What a quarter leaves unfinished",
    )
    def get(self, request: Request) -> Response:
        return _carried(carrying.preview(situation(**_asked(request))))

    @extend_schema(
        "carry_create",
        request=SituationInput,
        responses=CarrySerializer,
        summary="Carry it into the next quarter; safe to repeat",
    )
    def post(self, request: Request) -> Response:
        return _carried(carrying.apply(situation(**SituationInput.read(request.data)), signed_in(request)))


urlpatterns = [
    path("position/", PositionView.as_view(), name="position"),
    path("progress/", ProgressView.as_view(), name="progress"),
    path("replans/", ReplanView.as_view(), name="replans"),
    path("plans/<int:id>/changes/", ChangesView.as_view(), name="plan-changes"),
    path("carry/", CarryView.as_view(), name="carry"),
]
