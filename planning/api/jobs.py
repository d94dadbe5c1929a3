"""Polling, cancelling and retrying jobs."""

from typing import Any

from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.roles import Ability, needs
from factory.api.errors import Conflict
from planning import jobs
from planning.models import Job


class JobSerializer(serializers.ModelSerializer[Job]):
    progress = serializers.FloatField(help_text="From 0 to 1.")
    figures = serializers.DictField(help_text="Of the best plan so far.")
    result = serializers.DictField(
        help_text="Once done. A job that made or changed a plan has its id in `plan`."
    )

    class Meta:
        model = Job
        fields = read_only_fields = (
            *("id", "kind", "title", "state", "stage", "progress", "figures", "result", "error"),
            *("tries", "created", "started", "finished"),
        )


class AcceptedSerializer(serializers.Serializer[Any]):
    job = serializers.IntegerField(help_text="Poll `jobs/{job}/`.")


def accepted(job: Job, **fields: object) -> Response:
    """The answer to a request that started a job."""
    return Response(
        {**fields, "job": job.pk}, 202, headers={"Location": reverse("api:job-detail", args=[job.pk])}
    )


def done_job(kind: str, pk: int) -> Job:
    job = get_object_or_404(Job, kind=kind, pk=pk)
    if job.state != Job.State.DONE:
        raise Conflict(_("That job is not done: it is %(state)s.") % {"state": job.state})
    return job


@needs(Ability.READ, write=Ability.GENERATE)
@extend_schema_view(
    list=extend_schema(summary="List jobs, newest first"), retrieve=extend_schema(summary="Poll a job")
)
class JobViewSet(viewsets.ReadOnlyModelViewSet[Job]):
    """Background work."""

    queryset = Job.objects.defer("log", "params")
    serializer_class = JobSerializer
    filterset_fields = ("state", "kind")
    lookup_value_converter = "int"

    @extend_schema(summary="Cancel a job; one that has ended stays as it is", request=None)
    @action(["post"], detail=True)
    def cancel(self, request: Request, pk: int) -> Response:
        return Response(JobSerializer(jobs.cancel(self.get_object())).data)

    @extend_schema(summary="Queue a failed or cancelled job again", request=None)
    @action(["post"], detail=True)
    def retry(self, request: Request, pk: int) -> Response:
        return Response(JobSerializer(jobs.retry(self.get_object())).data)
