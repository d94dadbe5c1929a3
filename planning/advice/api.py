"""Explanations, what-ifs and offers. A POST starts a job; what it made is then read with a GET."""

from typing import Any

from django.urls import path
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts.roles import Ability, needs
from factory.api.base import QUARTER, Input, cell, schema_of
from factory.api.errors import Conflict
from factory.tables.spec import Column, Kind
from planning import plans
from planning.advice.bottlenecks import bottlenecks
from planning.advice.jobs import offer, what_if, why
from planning.api.jobs import AcceptedSerializer, accepted, done_job
from planning.engine.why.doubts import doubts
from planning.engine.why.notation import KINDS, write_changes
from planning.models import Job
from planning.plans.generating import LEAST_SECONDS, MOST_SECONDS
from planning.views.access import plan_or_404, signed_in

Serializer = serializers.Serializer[Any]
_CHANGE_SCHEMA = {
    "oneOf": [
        {
            "type": "object",
            "title": kind,
            "properties": {"kind": {"type": "string", "pattern": f"^{kind}$"}}
            | {c.name: schema_of(c) for c in columns},
            "required": ["kind", *(column.name for column in columns if column.required)],
            "additionalProperties": False,
        }
        for kind, (_record, columns) in KINDS.items()
    ]
}


@extend_schema_field(_CHANGE_SCHEMA)
class ChangeField(serializers.JSONField):
    def to_internal_value(self, data: Any) -> Any:
        if not isinstance(data, dict):
            raise serializers.ValidationError(_("A change is an object with a kind."))
        return data


def _texts(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), **options)


class SearchInput(Input):
    time_limit = serializers.FloatField(min_value=LEAST_SECONDS, max_value=MOST_SECONDS, required=False)


class WhatIfInput(SearchInput):
    changes = serializers.ListField(child=ChangeField(), min_length=1, max_length=what_if.MOST_CHANGES)
    name = cell(Column("name", Kind.TEXT, "", required=False))
    keep_approved = serializers.BooleanField(
        required=False, help_text="Leave the approved months as they are."
    )


class OfferInput(SearchInput):
    quarter = cell(QUARTER, required=False)


class ExplainedProblemSerializer(Serializer):
    kind = serializers.CharField()
    subject = serializers.CharField()
    month = serializers.CharField()
    amount = serializers.FloatField()
    message = serializers.CharField()


class FindingSerializer(Serializer):
    problems = ExplainedProblemSerializer(many=True)
    causes = _texts()
    remedy = _texts()
    changes = serializers.SerializerMethodField(help_text="The remedy, ready to send as a what-if.")
    least = serializers.BooleanField(help_text="False for an estimate.")

    @extend_schema_field({"type": "array", "items": _CHANGE_SCHEMA})
    def get_changes(self, finding: Any) -> list[dict[str, Any]]:
        return write_changes(finding.changes)


class UseSerializer(Serializer):
    available = serializers.FloatField()
    orders = serializers.FloatField()
    extras = serializers.FloatField()
    worth = serializers.FloatField(
        allow_null=True,
        help_text="In `measure`. Of one more hour or unit; "
        "in a schedule, of an hour more a day, or of the material a week sooner.",
    )


class HoursUseSerializer(UseSerializer):
    line = serializers.CharField(source="code")
    month = serializers.CharField()


class ClothUseSerializer(UseSerializer):
    material = serializers.CharField(source="code")


class MissedSerializer(Serializer):
    unplanned_value = serializers.FloatField()
    unplanned_pieces = serializers.IntegerField()
    late_value = serializers.FloatField()


class MovesSerializer(Serializer):
    outcome = serializers.CharField(help_text="helps, no_help or out_of_time.")
    remedy = _texts()
    changes = serializers.ListField(child=ChangeField(), help_text="Ready to send as a what-if.")
    before = MissedSerializer(allow_null=True)
    after = MissedSerializer(allow_null=True, help_text="Of a copy that was planned with the moves.")


class ExplanationSerializer(Serializer):
    revision = serializers.IntegerField()
    findings = FindingSerializer(many=True)
    moves = MovesSerializer(
        allow_null=True, help_text="Workers to move between lines; null if none were looked for."
    )
    measure = serializers.CharField(
        allow_null=True, help_text="unplanned_value, late_value, extra_profit or late_piece_days."
    )
    hours = HoursUseSerializer(many=True)
    cloth = ClothUseSerializer(many=True)


class DoubtSerializer(Serializer):
    table = serializers.CharField()
    message = serializers.CharField()


class OfferRowSerializer(Serializer):
    style = serializers.CharField()  # type: ignore[assignment]
    material = serializers.CharField()
    quantity = serializers.IntegerField()
    ordered = serializers.IntegerField()
    least = serializers.IntegerField()
    most = serializers.IntegerField()
    profit = serializers.FloatField(help_text="On one piece.")
    advice = serializers.CharField(help_text="push, keep, cut or drop.")


class OfferSerializer(Serializer):
    quarter = serializers.CharField()
    profit = serializers.FloatField()
    bound = serializers.FloatField(allow_null=True, help_text="No offer earns more.")
    order_book_profit = serializers.FloatField()
    rows = OfferRowSerializer(many=True)
    notes = _texts(default=list, help_text="What the offer allows for, and what it does not.")


@needs(Ability.READ, write=Ability.GENERATE)
class WhyView(APIView):
    @extend_schema(
        "plans_why_retrieve", summary="Causes, remedies and bottlenecks", responses=ExplanationSerializer
    )
    def get(self, request: Request, id: int) -> Response:
        stored = plan_or_404(id)
        job = why.latest(stored)
        if job is None or job.state != Job.State.DONE:
            raise Conflict(
                _("This revision of the plan is not explained yet. POST here, and wait for the job.")
            )
        found = bottlenecks(stored, job)
        answer = {
            **{"revision": stored.revision, "findings": why.explanation_of(stored, job).findings},
            **{"measure": found.measure, "hours": found.hours, "cloth": found.cloth},
            "moves": job.result.get("moves"),
        }
        return Response(ExplanationSerializer(answer).data)

    @extend_schema(
        "plans_why_create", summary="Explain a plan", request=SearchInput, responses={202: AcceptedSerializer}
    )
    def post(self, request: Request, id: int) -> Response:
        return accepted(why.start(plan_or_404(id), signed_in(request), **SearchInput.read(request.data)))


@needs(Ability.GENERATE)
class WhatIfView(APIView):
    @extend_schema(
        "plans_what_if_create",
        summary="Plan a changed copy of a plan's data; the job's result has the new plan's id",
        request=WhatIfInput,
        responses={202: AcceptedSerializer},
    )
    def post(self, request: Request, id: int) -> Response:
        stored, values = plan_or_404(id), WhatIfInput.read(request.data)
        return accepted(what_if.start(stored, values.pop("changes"), signed_in(request), **values))


class DoubtsQuery(Input):
    quarter = cell(QUARTER, required=False)


@needs(Ability.READ)
class DoubtsView(APIView):
    @extend_schema(
        "doubts_list",
        summary="Data that looks wrong",
        parameters=[DoubtsQuery],
        responses=DoubtSerializer(many=True),
    )
    def get(self, request: Request) -> Response:
        quarter = plans.current_quarter(DoubtsQuery.read(request.query_params.dict()).get("quarter", ""))
        return Response(DoubtSerializer(doubts(quarter), many=True).data)


@needs(Ability.GENERATE)
class OffersView(APIView):
    @extend_schema(
        "offers_create",
        summary="Work out the offer for the fair",
        request=OfferInput,
        responses={202: AcceptedSerializer},
    )
    def post(self, request: Request) -> Response:
        values = OfferInput.read(request.data)
        return accepted(offer.start(values.pop("quarter", ""), signed_in(request), **values))


@needs(Ability.READ)
class OfferView(APIView):
    @extend_schema("offers_retrieve", summary="The offer that a job made", responses=OfferSerializer)
    def get(self, request: Request, job: int) -> Response:
        return Response(OfferSerializer(done_job(offer.KIND, job).result).data)


urlpatterns = [
    path("doubts/", DoubtsView.as_view(), name="doubts"),
    path("offers/", OffersView.as_view(), name="offers"),
    path("offers/<int:job>/", OfferView.as_view(), name="offer"),
    path("plans/<int:id>/why/", WhyView.as_view(), name="why"),
    path("plans/<int:id>/what-if/", WhatIfView.as_view(), name="what-if"),
]
