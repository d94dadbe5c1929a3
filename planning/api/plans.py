"""Generating, reading, editing and approving plans. The rules are those of `planning.plans`."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from rest_framework import mixins, viewsets
from rest_framework.decorators import action
from rest_framework.exceptions import NotFound, ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.roles import Ability, needs
from factory import store
from factory.api.base import MONTH, QUARTER, cell, schema_of
from factory.api.errors import Conflict
from factory.tables.spec import fold
from factory.tables.write import XLSX_TYPE
from planning import plans
from planning.api import board_shapes, shapes
from planning.api.jobs import AcceptedSerializer, accepted
from planning.api.shapes import PlanSerializer
from planning.models import StoredPlan
from planning.plans import boards
from planning.plans.making import position_cautions
from planning.plans.storing import require_revision
from planning.review.exporting import plan_file
from planning.views.access import signed_in

ZIP_TYPE = "application/zip"


def finished_plan(pk: int) -> StoredPlan:
    stored = StoredPlan.with_unfinished.defer(None).filter(pk=pk).first()
    if stored is None:
        raise NotFound(_("No plan has this id."))
    if not stored.finished:
        raise Conflict(_("This plan has not been made: see its job, %(job)s.") % {"job": stored.job_id})
    return stored


def _shown(stored: StoredPlan, status: int = 200) -> Response:
    return Response(PlanSerializer(stored).data, status)


def _as_spelt(stored: StoredPlan, edits: list[Any]) -> list[Any]:
    """Codes match regardless of case, as in the input tables."""
    facts = stored.any_facts()
    orders = list(facts.orders)
    if stored.is_schedule and any(hasattr(edit, "reference") for edit in edits):
        orders += boards.new_orders(stored)
    tables: dict[str, Iterable[str]] = {
        "reference": [key.reference for key in orders],
        "item": [key.item for key in orders],
        "style": [*facts.styles, *(key.style for key in orders)],
        "material": [*facts.materials, *(key.material for key in orders)],
        **dict.fromkeys(("line", "to_line", "from_line"), facts.lines),
    }
    spellings = {name: {fold(code): code for code in codes} for name, codes in tables.items()}

    def codes(edit: object) -> dict[str, Any]:
        given = {name: getattr(edit, name) for name in spellings if hasattr(edit, name)}
        return {
            n: code if code in tables[n] else spellings[n].get(fold(code), code) for n, code in given.items()
        }

    return [replace(edit, **codes(edit)) for edit in edits]


@needs(Ability.READ, write=Ability.EDIT)
@extend_schema_view(
    list=extend_schema(
        summary="List finished plans, newest first",
        parameters=[OpenApiParameter("quarter", schema_of(QUARTER))],
    ),
    retrieve=extend_schema(summary="Read a plan's state and figures"),
)
class PlanViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, viewsets.GenericViewSet[StoredPlan]):
    """Schedules and quarter plans."""

    serializer_class = PlanSerializer
    filterset_fields = ("kind",)
    lookup_value_converter = "int"

    def get_queryset(self) -> QuerySet[StoredPlan]:
        if self.action != "list":
            return StoredPlan.with_unfinished.all()
        listed = StoredPlan.objects.prefetch_related("approvals")
        if quarter := self.request.query_params.get("quarter"):
            return listed.filter(quarter=shapes.GenerateInput.read({"quarter": quarter})["quarter"])
        return listed

    @needs(Ability.GENERATE)
    @extend_schema(
        summary="Generate a plan; the same request while it runs gives the same job",
        request=shapes.GenerateInput,
        responses={202: shapes.PlanAcceptedSerializer},
    )
    def create(self, request: Request) -> Response:
        options = shapes.GenerateInput.read(request.data)
        stored, job = plans.generate(options.pop("quarter", ""), signed_in(request), **options)
        warnings = [*map(str, store.cautions()), *position_cautions(job)]
        return accepted(job, id=stored.pk, warnings=warnings)

    @extend_schema(summary="Delete a plan that was never approved")
    def destroy(self, request: Request, pk: int) -> Response:
        plans.delete(finished_plan(pk))
        return Response(status=204)

    @extend_schema(
        summary="Download the tables out",
        parameters=[OpenApiParameter("format", enum=["zip", "xlsx"], default="zip")],
        responses={(200, ZIP_TYPE): OpenApiTypes.BINARY, (200, XLSX_TYPE): OpenApiTypes.BINARY},
    )
    @action(detail=True)
    def export(self, request: Request, pk: int) -> HttpResponse:
        stored = finished_plan(pk)
        kind = request.query_params.get("format", "zip")
        if kind not in ("zip", "xlsx"):
            raise ValidationError({"format": _("Ask for zip or xlsx.")})
        try:
            content = plan_file(stored, kind)
        except plans.Refused as reason:
            raise Conflict(f"{reason} {_('That is its step “update”.')}") from None
        headers = {"Content-Disposition": f'attachment; filename="plan-{stored.pk}-{stored.label}.{kind}"'}
        return HttpResponse(content, ZIP_TYPE if kind == "zip" else XLSX_TYPE, headers=headers)

    @extend_schema(summary="Who changed what", filters=False, responses=shapes.ChangeSerializer(many=True))
    @action(detail=True)
    def history(self, request: Request, pk: int) -> Response:
        changes: Any = finished_plan(pk).changes.select_related("user").defer("document")
        page = self.paginate_queryset(changes)
        return self.get_paginated_response(shapes.ChangeSerializer(page, many=True).data)

    @extend_schema(summary="Edit by hand: all the edits or none", request=shapes.EditsInput)
    @action(["post"], detail=True)
    def edits(self, request: Request, pk: int) -> Response:
        stored, options = finished_plan(pk), shapes.EditsInput.read(request.data)
        return _shown(
            plans.edit(stored, _as_spelt(stored, options.pop("edits")), signed_in(request), **options)
        )

    @extend_schema(
        summary="What edits would do to a schedule; nothing is saved",
        request=shapes.EditsInput,
        responses=board_shapes.EffectSerializer,
    )
    @action(["post"], detail=True)
    def preview(self, request: Request, pk: int) -> Response:
        stored, options = finished_plan(pk), shapes.EditsInput.read(request.data)
        require_revision(stored, options.get("revision"))
        edited = boards.try_edits(stored, _as_spelt(stored, options["edits"]))
        return Response(board_shapes.EffectSerializer(edited.effect).data)

    @extend_schema(
        summary="Orders that came after a schedule, and its unplanned pieces",
        filters=False,
        responses=board_shapes.WaitingSerializer(many=True),
    )
    @action(detail=True)
    def tray(self, request: Request, pk: int) -> Response:
        waiting: Any = boards.tray(finished_plan(pk))
        page = self.paginate_queryset(waiting)
        return self.get_paginated_response(board_shapes.WaitingSerializer(page, many=True).data)

    @extend_schema(summary="Undo the last change", request=shapes.RevisionInput)
    @action(["post"], detail=True)
    def undo(self, request: Request, pk: int) -> Response:
        return _shown(
            plans.undo(finished_plan(pk), signed_in(request), **shapes.RevisionInput.read(request.data))
        )

    @extend_schema(summary="Redo what was undone", request=shapes.RevisionInput)
    @action(["post"], detail=True)
    def redo(self, request: Request, pk: int) -> Response:
        return _shown(
            plans.redo(finished_plan(pk), signed_in(request), **shapes.RevisionInput.read(request.data))
        )

    @extend_schema(
        summary="Bring the plan up to date, re-plan around its edits or pins, or solve one table again",
        request=shapes.StepInput,
        responses={202: AcceptedSerializer},
    )
    @action(["post"], detail=True)
    def steps(self, request: Request, pk: int) -> Response:
        stored, options = finished_plan(pk), shapes.StepInput.read(request.data)
        return accepted(plans.start_step(stored, options.pop("step"), signed_in(request), **options))

    @extend_schema(summary="Copy into a new draft", request=shapes.NameInput, responses={201: PlanSerializer})
    @action(["post"], detail=True)
    def copy(self, request: Request, pk: int) -> Response:
        return _shown(
            plans.copy(finished_plan(pk), signed_in(request), **shapes.NameInput.read(request.data)), 201
        )

    @needs(Ability.APPROVE)
    @extend_schema(summary="Approve months; a missed goal needs a comment", request=shapes.ApproveInput)
    @action(["post"], detail=True)
    def approve(self, request: Request, pk: int) -> Response:
        stored, options = finished_plan(pk), shapes.ApproveInput.read(request.data)
        return _shown(plans.approve(stored, options.pop("months"), signed_in(request), **options))


@needs(Ability.READ, write=Ability.APPROVE)
@extend_schema(parameters=[OpenApiParameter("month", schema_of(MONTH), "path")], responses=PlanSerializer)
class ApprovedViewSet(viewsets.ViewSet):
    """The plan in force for a month."""

    lookup_field = "month"

    @extend_schema(summary="Read the approved plan of a month")
    def retrieve(self, request: Request, month: str) -> Response:
        month = cell(MONTH).run_validation(month)
        if stored := plans.approved_plan(month):
            return _shown(stored)
        raise NotFound(_("No plan is approved for %(month)s.") % {"month": month})

    @extend_schema(summary="Make an approved month a draft again", request=shapes.CommentInput)
    @action(["post"], detail=True)
    def reopen(self, request: Request, month: str) -> Response:
        month = cell(MONTH).run_validation(month)
        return _shown(plans.reopen(month, signed_in(request), **shapes.CommentInput.read(request.data)))
