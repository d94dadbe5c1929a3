"""The API of the estimated rates and learning curves."""

from typing import Any

from django.urls import path
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers as s
from rest_framework.exceptions import NotFound
from rest_framework.generics import ListAPIView
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts.roles import Ability, needs
from factory.api.base import CODE, Input, cell
from factory.api.errors import Conflict
from planning.actuals import estimating, learnt
from planning.api.jobs import AcceptedSerializer, accepted
from planning.views.access import signed_in


class RateEstimateSerializer(s.Serializer[Any]):
    line = s.CharField(source="line.code")
    style = s.CharField(source="style.code")  # type: ignore[assignment]
    current = s.FloatField(allow_null=True, help_text="The rate that plans use now.")
    minutes = s.FloatField(source="estimate.minutes")
    low = s.FloatField(source="estimate.low", help_text="With `high`, the 90% range.")
    high = s.FloatField(source="estimate.high")
    days = s.IntegerField(source="estimate.days")
    pieces = s.IntegerField(source="estimate.pieces")
    hours = s.FloatField(source="estimate.hours")
    empty_days = s.IntegerField(source="estimate.empty_days")
    outliers = s.IntegerField(source="estimate.outliers")
    job = s.IntegerField(source="estimate.job_id")


class PairInput(Input):
    line = cell(CODE)
    style = cell(CODE)  # type: ignore[assignment]


class SeenInput(Input):
    job = s.IntegerField(
        required=False,
        min_value=1,
        max_value=2**31,
        help_text="The job of the estimates that you read: 409 if there are newer ones.",
    )


class AcceptInput(SeenInput):
    pairs = PairInput(many=True, required=False, help_text="By default every pair with pieces of its own.")


class AcceptedRatesSerializer(s.Serializer[Any]):
    accepted = s.IntegerField()


class LearnInput(Input):
    keep_curves = s.BooleanField(default=False, help_text="Estimate all else on the curves as entered.")


class LearntCurveSerializer(s.Serializer[Any]):
    curve = s.CharField(source="name")
    percents = s.ListField(child=s.IntegerField(), help_text="From day 1. The last holds for good.")
    current = s.ListField(child=s.FloatField(), help_text="The percents that plans use now.")
    records = s.ListField(
        child=s.IntegerField(), help_text="Behind each day; the last counts later days too."
    )
    runs = s.IntegerField()


class EfficiencySerializer(s.Serializer[Any]):
    line = s.CharField(source="line.code")
    current = s.FloatField(source="line.efficiency")
    efficiency = s.FloatField()


class LearntExperienceSerializer(s.Serializer[Any]):
    line = s.CharField()
    style = s.CharField()  # type: ignore[assignment]
    days = s.FloatField()


class LearntSerializer(s.Serializer[Any]):
    job = s.IntegerField(source="job.pk")
    in_use = s.BooleanField()
    curves = LearntCurveSerializer(many=True)
    kept_curves = s.ListField(
        source="found.kept_curves", child=s.CharField(), help_text="Too few runs to learn."
    )
    efficiencies = EfficiencySerializer(many=True, help_text="Of the lines that have no rates.")
    experience = LearntExperienceSerializer(many=True)
    changeover_hours = s.FloatField(
        source="found.changeover_hours", help_text="Taken off the recorded hours."
    )


@needs(Ability.READ, write=Ability.GENERATE)
class EstimatesView(ListAPIView[Any]):
    """The latest estimates of each line's minutes for each style."""

    serializer_class = RateEstimateSerializer
    filter_backends = ()

    def get_queryset(self) -> Any:
        return estimating.proposals()

    @extend_schema(
        request=None, responses={202: AcceptedSerializer}, summary="Estimate the rates from output"
    )
    def post(self, request: Request) -> Response:
        return accepted(estimating.start(signed_in(request)))


@needs(Ability.WRITE_DATA)
class AcceptView(APIView):
    @extend_schema(
        request=AcceptInput,
        responses=AcceptedRatesSerializer,
        summary="Accept estimates into the rates table",
    )
    def post(self, request: Request) -> Response:
        given = AcceptInput.read(request.data)
        pairs = [(pair["line"], pair["style"]) for pair in given["pairs"]] if "pairs" in given else None
        try:
            return Response({"accepted": estimating.accept(pairs, signed_in(request), given.get("job"))})
        except estimating.OldEstimates as reason:
            raise Conflict(str(reason)) from None


@needs(Ability.READ, write=Ability.GENERATE)
class CurvesView(APIView):
    @extend_schema(
        "curve_estimates_retrieve",
        responses=LearntSerializer,
        summary="The learnt curves, efficiencies and experience",
    )
    def get(self, request: Request) -> Response:
        if not (found := learnt.latest()):
            raise NotFound(_("No curves have been learnt yet."))
        return Response(LearntSerializer(found).data)

    @extend_schema(
        request=LearnInput, responses={202: AcceptedSerializer}, summary="Learn the curves from output"
    )
    def post(self, request: Request) -> Response:
        keep = LearnInput.read(request.data)["keep_curves"]
        learnt.require_due_dates()
        return accepted(estimating.start(signed_in(request), learn_curves=not keep))


@needs(Ability.WRITE_DATA)
class AcceptCurvesView(APIView):
    @extend_schema(
        request=SeenInput,
        responses=AcceptedRatesSerializer,
        summary="Accept the curves with all that goes with them",
    )
    def post(self, request: Request) -> Response:
        job = SeenInput.read(request.data).get("job")
        try:
            return Response({"accepted": estimating.accept_together(signed_in(request), job)})
        except estimating.OldEstimates as reason:
            raise Conflict(str(reason)) from None


urlpatterns = [
    path("rate-estimates/", EstimatesView.as_view(), name="rate-estimates"),
    path("rate-estimates/accept/", AcceptView.as_view(), name="rate-estimates-accept"),
    path("curve-estimates/", CurvesView.as_view(), name="curve-estimates"),
    path("curve-estimates/accept/", AcceptCurvesView.as_view(), name="curve-estimates-accept"),
]
