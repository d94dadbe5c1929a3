"""What the plan routes take and give."""

from dataclasses import MISSING, fields
from typing import Any

from django.conf import settings
from django.utils.translation import gettext as _
from drf_spectacular.utils import PolymorphicProxySerializer, extend_schema_field
from rest_framework import serializers

from factory.api.base import CODE, DATE, MONTH, QUARTER, Input, cell
from factory.tables.spec import MOST_PIECES
from planning import plans
from planning.api.board_shapes import BOARD_EDITS, board_edit_input
from planning.api.jobs import AcceptedSerializer
from planning.engine.board.edits import BoardEdit
from planning.engine.editing.edits import Edit, MoveBatch, MoveRun, Release, SetQuantity
from planning.models import Change, State, StoredPlan
from planning.plans.generating import LEAST_SECONDS, MOST_SECONDS, OBJECTIVES, TIME_LIMIT
from planning.plans.storing import NAME_LENGTH

MOST_EDITS = 1000
MOST_MONTHS = 120
EDITS: dict[str, type[Edit]] = {
    "set_quantity": SetQuantity,
    "move_batch": MoveBatch,
    "move_run": MoveRun,
    "release": Release,
}


class PlanSerializer(serializers.ModelSerializer[StoredPlan]):
    name = serializers.CharField(source="__str__")
    quarter = serializers.CharField(allow_blank=True, help_text="Empty for a schedule.")
    finished = serializers.BooleanField(help_text="Until its job is done, a plan has no tables.")
    state = serializers.ChoiceField(State.values)
    months = serializers.DictField(
        source="month_states", child=serializers.ChoiceField(State.values), help_text="Each month's state."
    )
    summary = serializers.DictField(help_text="As in summary.json.")
    outdated = serializers.ListField(
        child=serializers.CharField(), help_text="Tables that edits have left behind; see `steps/`."
    )
    cautions = serializers.SerializerMethodField(help_text="What the plan assumed, or leaves out.")

    def get_cautions(self, stored: StoredPlan) -> list[str]:
        return list(stored.details.get("cautions", ()))

    class Meta:
        model = StoredPlan
        fields = read_only_fields = (
            *("id", "name", "quarter", "kind", "method", "parent", "job", "finished", "state", "months"),
            *("revision", "summary", "broken_count", "missed_count", "outdated", "created_at", "changed_at"),
            "cautions",
        )


class PlanAcceptedSerializer(AcceptedSerializer):
    id = serializers.IntegerField(help_text="The plan's.")
    warnings = serializers.ListField(
        child=serializers.CharField(),
        required=False,
        help_text="Data that looks wrong, and is planned as it is.",
    )


class ChangeSerializer(serializers.ModelSerializer[Change]):
    who = serializers.CharField()

    class Meta:
        model = Change
        fields = read_only_fields = ("revision", "action", "text", "who", "at")


def _time_limit() -> serializers.FloatField:
    return serializers.FloatField(
        min_value=LEAST_SECONDS, max_value=MOST_SECONDS, default=TIME_LIMIT, help_text="In seconds."
    )


def unrecorded_field() -> serializers.ChoiceField:
    text = "Of a schedule: what the lines did on planned days that have no output."
    return serializers.ChoiceField(["planned", "idle"], required=False, help_text=text)


class NameInput(Input):
    name = serializers.CharField(max_length=NAME_LENGTH, required=False, allow_blank=True)


class GenerateInput(NameInput):
    quarter = cell(QUARTER, required=False, help_text="By default that of the setting quarter_start.")
    start = cell(DATE, required=False, help_text="A schedule's first day.")
    method = serializers.ChoiceField(
        list(settings.PLANNING_METHODS),
        required=False,
        help_text="By default schedule, given a start, or given no quarter when an order has a due date.",
    )
    objective = serializers.ChoiceField(OBJECTIVES, required=False)
    unrecorded = unrecorded_field()
    time_limit = _time_limit()


class StepInput(Input):
    step = serializers.ChoiceField(list(plans.STEPS))
    time_limit = _time_limit()


class RevisionInput(Input):
    revision = serializers.IntegerField(
        min_value=1,
        max_value=2**31 - 1,
        required=False,
        help_text="The one you last read. If the plan has changed since, the answer is 409.",
    )


class CommentInput(Input):
    comment = serializers.CharField(max_length=2000, required=False, allow_blank=True)


class ApproveInput(RevisionInput, CommentInput):
    months = serializers.ListField(
        child=cell(MONTH), max_length=MOST_MONTHS, default=list, help_text="By default all that are open."
    )
    replace = serializers.BooleanField(default=False, help_text="Supersede other approved work.")


def _edit_input(kind: str, edit: type[Edit]) -> type[Input]:
    declared: dict[str, Any] = {"type": serializers.ChoiceField([kind])}
    for field in fields(edit):
        required = field.default is MISSING and field.name != "material"
        if field.name == "quantity":
            declared[field.name] = serializers.IntegerField(
                min_value=0, max_value=MOST_PIECES, required=required
            )
        else:
            declared[field.name] = cell(MONTH if "month" in field.name else CODE, required=required)
    return type(f"{edit.__name__}Input", (Input,), declared)


EDIT_INPUTS = {kind: _edit_input(kind, edit) for kind, edit in EDITS.items()}
EDIT_INPUTS |= {kind: board_edit_input(kind) for kind in BOARD_EDITS}


@extend_schema_field(PolymorphicProxySerializer("Edit", dict(EDIT_INPUTS), "type"))
class EditField(serializers.Field):  # type: ignore[type-arg]
    def to_internal_value(self, data: object) -> Edit | BoardEdit:
        kind = data.get("type") if isinstance(data, dict) else None
        if not isinstance(kind, str) or kind not in EDIT_INPUTS:
            message = _("An edit is an object whose type is one of: %(types)s.") % {
                "types": ", ".join(EDIT_INPUTS)
            }
            raise serializers.ValidationError({"type": [message]})
        values = EDIT_INPUTS[kind].read(data)
        del values["type"]
        edit: Edit | BoardEdit = (
            EDITS[kind](**{"material": "", **values}) if kind in EDITS else BOARD_EDITS[kind](**values)
        )
        return edit


class EditsInput(RevisionInput):
    edits = serializers.ListField(child=EditField(), min_length=1, max_length=MOST_EDITS)
