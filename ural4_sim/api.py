"""The machine's queue under /api/v1/ural4/. Its jobs are polled and cancelled under jobs/, like any other."""

from typing import Any

from django.shortcuts import get_object_or_404
from django.urls import path
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts.roles import Ability, needs
from factory.api.base import QUARTER, Input, cell
from factory.api.errors import Conflict
from planning.api.jobs import AcceptedSerializer, accepted
from planning.models import Job
from planning.views.access import signed_in
from ural4_sim import jobs


class Ural4QuarterInput(Input):
    quarter = cell(QUARTER)


class Ural4ProgramInput(Input):
    program = serializers.CharField(max_length=jobs.MOST_CHARACTERS, trim_whitespace=False)
    cards = serializers.CharField(
        max_length=jobs.MOST_CHARACTERS,
        trim_whitespace=False,
        allow_blank=True,
        required=False,
        help_text="A card on each line, with up to 12 numbers.",
    )
    limit = serializers.IntegerField(
        min_value=1, max_value=jobs.MOST_INSTRUCTIONS, required=False, help_text="On instructions."
    )
    trace = serializers.BooleanField(required=False, help_text="Keep the last steps.")


class Ural4PlanAcceptedSerializer(AcceptedSerializer):
    id = serializers.IntegerField(help_text="Of the plan, once the job is done.")


class Ural4StopSerializer(serializers.Serializer[Any]):
    code = serializers.IntegerField(allow_null=True, help_text="Of the STOP; null after a fault or a limit.")
    address = serializers.IntegerField()
    line = serializers.IntegerField(allow_null=True, help_text="Of the program's text.")
    reason = serializers.CharField()


class Ural4ReportSerializer(serializers.Serializer[Any]):
    printout = serializers.CharField(allow_blank=True)
    instructions = serializers.IntegerField()
    machine_seconds = serializers.FloatField()
    stop = Ural4StopSerializer(required=False, help_text="For a program.")
    listing = serializers.CharField(required=False, help_text="For a program.")
    trace = serializers.CharField(required=False, allow_blank=True, help_text="For a program.")


@needs(Ability.READ, write=Ability.GENERATE)
class QuarterView(APIView):
    @extend_schema(
        "ural4_quarters_create",
        summary="Plan a quarter on the Ural-4",
        request=Ural4QuarterInput,
        responses={202: Ural4PlanAcceptedSerializer},
    )
    def post(self, request: Request) -> Response:
        stored, job = jobs.start_quarter(Ural4QuarterInput.read(request.data)["quarter"], signed_in(request))
        return accepted(job, id=stored.pk)


@needs(Ability.READ, write=Ability.GENERATE)
class ProgramView(APIView):
    @extend_schema(
        "ural4_programs_create",
        summary="Run your own program on the Ural-4",
        request=Ural4ProgramInput,
        responses={202: AcceptedSerializer},
    )
    def post(self, request: Request) -> Response:
        return accepted(jobs.start_program(signed_in(request), **Ural4ProgramInput.read(request.data)))


@needs(Ability.READ)
class ReportView(APIView):
    @extend_schema(
        "ural4_jobs_retrieve",
        summary="The printout and machine time of a job that is done",
        responses=Ural4ReportSerializer,
    )
    def get(self, request: Request, id: int) -> Response:
        job = get_object_or_404(Job, pk=id, queue=jobs.QUEUE)
        if job.state != Job.State.DONE:
            raise Conflict(_("The job has no printout: its state is %(state)s.") % {"state": job.state})
        if (report := jobs.report_on(job)) is None:
            raise NotFound(_("The printout was deleted with its plan."))
        return Response(Ural4ReportSerializer(report).data)


urlpatterns = [
    path("ural4/quarters/", QuarterView.as_view(), name="ural4-quarters"),
    path("ural4/programs/", ProgramView.as_view(), name="ural4-programs"),
    path("ural4/jobs/<int:id>/", ReportView.as_view(), name="ural4-job"),
]
