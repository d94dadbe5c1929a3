"""What the routes of a schedule's board take and give."""

from dataclasses import MISSING, fields
from typing import Any

from rest_framework import serializers

from factory.api.base import CODE, DATE, Input, cell
from factory.tables.spec import MOST_PIECES, TABLES
from planning.engine.board import edits as e

BOARD_EDITS: dict[str, Any] = {
    "move_strip": e.MoveStrip,
    "split_strip": e.SplitStrip,
    "merge_strips": e.MergeStrips,
    "pin_strip": e.PinStrip,
    "hold_strip": e.HoldStrip,
    "remove_strip": e.RemoveStrip,
    "place_order": e.PlaceOrder,
    "find_best_place": e.FindBestPlace,
    "set_hours": e.SetHours,
}
MAY_BE_EMPTY = ("item", "material")
_COLUMNS = {column.name: column for table in ("orders", "calendar") for column in TABLES[table].columns}


def board_edit_input(kind: str) -> type[Input]:
    edit = BOARD_EDITS[kind]
    declared = {field.name: _field(field.name, field.default) for field in fields(edit)}
    return type(f"{edit.__name__}Input", (Input,), {"type": serializers.ChoiceField([kind]), **declared})


def _field(name: str, default: object) -> Any:
    options = {"required": default is MISSING, "allow_null": default is None}
    if name in MAY_BE_EMPTY:
        return cell(_COLUMNS["item"], default="", required=False, help_text="Empty if the order has none.")
    if isinstance(default, bool):
        return serializers.BooleanField(default=default)
    if name in ("position", "from_position", "before", "quantity"):
        return serializers.IntegerField(min_value=1, max_value=MOST_PIECES, **options)  # type: ignore[arg-type]
    if name in ("day", "until"):
        return cell(DATE, **options)
    return cell(_COLUMNS[name] if name in ("reference", "shift_hours", "workers") else CODE, **options)


class _OfOrder(serializers.Serializer[Any]):
    reference = serializers.CharField(source="order.reference")
    item = serializers.CharField(source="order.item")
    style = serializers.CharField(source="order.style")  # type: ignore[assignment]
    material = serializers.CharField(source="order.material")


class OutcomeSerializer(_OfOrder):
    ready = serializers.DateField(allow_null=True, help_text="Of the pieces that are planned.")
    days_late = serializers.IntegerField()
    days_late_before = serializers.IntegerField()
    unplanned = serializers.IntegerField(help_text="Pieces.")


class EffectSerializer(serializers.Serializer[Any]):
    sentence = serializers.CharField()
    edited = OutcomeSerializer(many=True, help_text="The orders that the edits name.")
    others = OutcomeSerializer(many=True, help_text="Other orders whose lateness changes.")
    late_piece_days = serializers.FloatField(help_text="Here and below: the change in the plan's figure.")
    changeovers = serializers.IntegerField()
    line_hours = serializers.FloatField()


class WaitingSerializer(_OfOrder):
    customer = serializers.CharField(source="record.customer")
    due = serializers.DateField(source="record.due")
    quantity = serializers.IntegerField(source="pieces", help_text="The pieces that are not planned.")
    new = serializers.BooleanField(help_text="It came after the plan was made.")
