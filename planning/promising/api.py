"""Promises, free capacity, causes and remedies. A POST starts a job; its answer is then read with a GET."""

from dataclasses import asdict
from typing import Any

from django.shortcuts import get_object_or_404
from django.urls import path
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers as s
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts.roles import Ability, needs
from factory import store
from factory.api.base import CODE, Input, cell
from factory.api.errors import Conflict
from factory.tables.spec import TABLES, fold
from planning import plans
from planning.api.jobs import AcceptedSerializer, accepted, done_job
from planning.engine.core.keys import OrderKey
from planning.engine.lateness.causes import KINDS
from planning.engine.promise.enquiry import BadEnquiry
from planning.engine.promise.fields import COLUMNS
from planning.engine.promise.free import free_weeks
from planning.models import StoredPlan, StoredProposal
from planning.plans.generating import LEAST_SECONDS, MOST_SECONDS
from planning.promising import applying, jobs
from planning.promising.schedules import causes_of, usual_schedule
from planning.views.access import plan_or_404, signed_in

Serializer = s.Serializer[Any]
_EFFORT = ("thorough", "time_limit")


class EffortInput(Input):
    thorough = s.BooleanField(required=False, help_text="Search several times as long.")
    time_limit = s.FloatField(min_value=LEAST_SECONDS, max_value=MOST_SECONDS, required=False)


class EnquiryInput(EffortInput):
    plan = s.IntegerField(
        required=False,
        min_value=1,
        max_value=2**31,
        help_text="By default the schedule in force, with its bookings.",
    )

    def get_fields(self) -> dict[str, Any]:
        return {name: cell(column) for name, column in COLUMNS.items()} | super().get_fields()


class RemediesInput(EffortInput):
    def get_fields(self) -> dict[str, Any]:
        own = {
            name: cell(TABLES["orders"].column(name), required=name == "reference")
            for name in OrderKey._fields
        }
        return own | super().get_fields()


class OrderKeySerializer(Serializer):
    reference = s.CharField()
    item = s.CharField()
    style = s.CharField()  # type: ignore[assignment]
    material = s.CharField()


class LineShareSerializer(Serializer):
    line = s.CharField()
    pieces = s.IntegerField()
    first_day = s.DateField()
    last_day = s.DateField()


class RowChangeSerializer(Serializer):
    table = s.CharField()
    key = s.DictField()
    values = s.DictField(required=False, allow_null=True, help_text="The new cells. Null deletes the row.")
    add = s.CharField(required=False, help_text="Of a supply: the amount added to its quantity.")


class ProposalSerializer(Serializer):
    id = s.IntegerField(help_text="For `proposals/{id}/apply/`.")
    kind = s.CharField(
        help_text="earliest, wanted, fewer_pieces, sequence, sooner, overtime, rest_day, another_line,"
        " workers or later_date."
    )
    words = s.ListField(child=s.CharField())
    least = s.BooleanField(help_text="False if a smaller change of this kind was not tried.")
    quantity = s.IntegerField()
    due = s.DateField()
    ready = s.DateField(allow_null=True)
    days_late = s.IntegerField()
    unplanned = s.IntegerField()
    nine_in_ten = s.DateField(allow_null=True)
    chance_percent = s.IntegerField(allow_null=True, help_text="Of being ready by `due`.")
    shares = LineShareSerializer(many=True)
    added_hours = s.FloatField()
    days_saved = s.IntegerField()
    pieces_saved = s.IntegerField()
    late_piece_days_saved = s.FloatField()
    orders_moved = s.IntegerField(help_text="Other orders that change line.")
    orders_later = s.IntegerField(help_text="Other orders that are ready later, but still in time.")
    changes = RowChangeSerializer(many=True)


class RemediesSerializer(Serializer):
    based_on = s.IntegerField(help_text="The schedule's id.")
    current = s.BooleanField(help_text="False once the data or that schedule has changed.")
    order = OrderKeySerializer()
    cause = s.CharField()
    proposals = ProposalSerializer(many=True)
    notes = s.ListField(child=s.CharField(), help_text="What was assumed.")


class PromiseSerializer(RemediesSerializer):
    promised = s.DateField(allow_null=True)
    earliest_possible = s.DateField(allow_null=True, help_text="Even with the factory to itself.")


class CauseSerializer(OrderKeySerializer):
    kind = s.CharField(help_text=", ".join(KINDS))
    sentence = s.CharField()
    in_any_plan = s.BooleanField(help_text="It is proven that no schedule has it on time.")
    earliest_ready = s.DateField(allow_null=True, help_text="Even with the factory to itself.")


class FreeQuery(Input):
    style = cell(CODE, required=False)  # type: ignore[assignment]


class FreeWeekSerializer(Serializer):
    week = s.DateField()
    shop = s.CharField()
    hours = s.FloatField()
    confirmed = s.FloatField()
    provisional = s.FloatField()
    free = s.FloatField()
    free_pieces = s.IntegerField(allow_null=True)
    free_pieces_without_provisional = s.IntegerField(allow_null=True)


class AppliedSerializer(Serializer):
    plan = s.IntegerField(help_text="The new draft.")


def _effort(values: dict[str, Any]) -> dict[str, Any]:
    return {name: values.pop(name) for name in _EFFORT if name in values}


def _answer(kind: str, job_id: int) -> dict[str, Any]:
    job = done_job(kind, job_id)
    changes = dict(job.proposals.values_list("pk", "changes"))
    proposals = [row | {"changes": changes[row["id"]]} for row in job.result["proposals"]]
    answer = {name: value for name, value in job.result.items() if name != "state"}
    return answer | {"proposals": proposals, "current": applying.is_current(job)}


@needs(Ability.GENERATE)
class PromisesView(APIView):
    @extend_schema(
        "promises_create", summary="Ask for a date", request=EnquiryInput, responses={202: AcceptedSerializer}
    )
    def post(self, request: Request) -> Response:
        values = EnquiryInput.read(request.data)
        stored = plan_or_404(values.pop("plan")) if "plan" in values else usual_schedule()
        if stored is None:
            raise plans.Refused(_("There is no schedule yet. Generate one first."))
        try:
            effort = _effort(values)
            return accepted(jobs.start_promise(stored, values, signed_in(request), **effort))
        except BadEnquiry as error:
            raise s.ValidationError({error.field: [str(error)]}) from None


@needs(Ability.READ)
class PromiseView(APIView):
    @extend_schema("promises_retrieve", summary="The date that a job found", responses=PromiseSerializer)
    def get(self, request: Request, job: int) -> Response:
        return Response(_answer(jobs.PROMISE, job))


@needs(Ability.GENERATE)
class PlanRemediesView(APIView):
    @extend_schema(
        "plans_remedies_create",
        summary="Try remedies for a late or unplanned order",
        request=RemediesInput,
        responses={202: AcceptedSerializer},
    )
    def post(self, request: Request, id: int) -> Response:
        stored, values = plan_or_404(id), RemediesInput.read(request.data)
        effort = _effort(values)
        return accepted(jobs.start_remedies(stored, _missed(stored, values), signed_in(request), **effort))


def _missed(stored: StoredPlan, named: dict[str, str]) -> OrderKey:
    found = [
        key for key in causes_of(stored) if all(fold(getattr(key, n)) == fold(v) for n, v in named.items())
    ]
    if len(found) > 1:
        raise plans.Refused(
            _("Several late orders have that reference. Give the item, style and material too.")
        )
    if not found:
        raise plans.Refused(_("No such order is late or unplanned in this schedule."))
    return found[0]


@needs(Ability.READ)
class RemediesView(APIView):
    @extend_schema("remedies_retrieve", summary="The remedies that a job found", responses=RemediesSerializer)
    def get(self, request: Request, job: int) -> Response:
        return Response(_answer(jobs.REMEDIES, job))


@needs(Ability.WRITE_DATA)
class ApplyView(APIView):
    @extend_schema(
        "proposals_apply",
        summary="Book a promise or apply a remedy: the data changes, and a new draft holds the schedule",
        request=None,
        responses={201: AppliedSerializer},
    )
    def post(self, request: Request, id: int) -> Response:
        try:
            made = applying.apply(get_object_or_404(StoredProposal, pk=id), signed_in(request))
        except plans.Refused as reason:
            raise Conflict(str(reason)) from None
        return Response({"plan": made.pk}, 201)


@needs(Ability.READ)
class CausesView(APIView):
    @extend_schema(
        "plans_causes_list",
        summary="Why each order is late or unplanned",
        responses=CauseSerializer(many=True),
    )
    def get(self, request: Request, id: int) -> Response:
        return Response([key._asdict() | asdict(cause) for key, cause in causes_of(plan_or_404(id)).items()])


@needs(Ability.READ)
class FreeCapacityView(APIView):
    @extend_schema(
        "plans_free_capacity_list",
        summary="Free hours and pieces by week and shop",
        parameters=[FreeQuery],
        responses=FreeWeekSerializer(many=True),
    )
    def get(self, request: Request, id: int) -> Response:
        stored, style = plan_or_404(id), FreeQuery.read(request.query_params.dict()).get("style", "")
        facts = stored.schedule_facts()
        known = {fold(code): code for code in ("", *facts.styles)}
        if fold(style) not in known:
            raise s.ValidationError({"style": [_("This schedule has no such style.")]})
        weeks = free_weeks(facts, stored.tables(), known[fold(style)], since=store.today())
        return Response(list(map(asdict, weeks)))


urlpatterns = [
    path("promises/", PromisesView.as_view(), name="promises"),
    path("promises/<int:job>/", PromiseView.as_view(), name="promise"),
    path("remedies/<int:job>/", RemediesView.as_view(), name="remedies"),
    path("proposals/<int:id>/apply/", ApplyView.as_view(), name="apply-proposal"),
    path("plans/<int:id>/remedies/", PlanRemediesView.as_view(), name="plan-remedies"),
    path("plans/<int:id>/causes/", CausesView.as_view(), name="causes"),
    path("plans/<int:id>/free-capacity/", FreeCapacityView.as_view(), name="free-capacity"),
]
