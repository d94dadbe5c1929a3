"""The position, as the API gives it."""

from typing import Any

from rest_framework import serializers as s

from planning.actuals.situation import AnySituation


class OrderPositionSerializer(s.Serializer[Any]):
    reference = s.CharField(source="order.reference")
    item = s.CharField(source="order.item", allow_blank=True)
    style = s.CharField(source="order.style")  # type: ignore[assignment]
    material = s.CharField(source="order.material", allow_blank=True)
    status = s.CharField(source="order.status")
    due = s.DateField()
    needed = s.IntegerField(help_text="With the allowance, and less what was carried over.")
    sewn = s.IntegerField(help_text="From output, done, shipments and finished stock, each piece once.")
    shipped = s.IntegerField()
    returned = s.IntegerField()
    open = s.IntegerField(help_text="Still to sew.")


class MaterialPositionSerializer(s.Serializer[Any]):
    material = s.CharField()
    counted_on = s.DateField(allow_null=True)
    used = s.FloatField()
    in_store = s.FloatField(help_text="Below zero if more was used than has come.")
    coming = s.FloatField()


class LinePositionSerializer(s.Serializer[Any]):
    line = s.CharField()
    running = s.CharField(allow_blank=True)
    running_days = s.FloatField()


class PositionSerializer(s.Serializer[Any]):
    date = s.DateField()
    cautions = s.ListField(child=s.CharField())
    orders = OrderPositionSerializer(many=True)
    materials = MaterialPositionSerializer(many=True)
    lines = LinePositionSerializer(many=True)


def position_of(now: AnySituation) -> dict[str, Any]:
    position = now.position
    return {
        "date": now.day,
        "cautions": now.cautions(),
        "orders": position.orders.accounts.values(),
        "materials": [
            {
                "material": code,
                "counted_on": account.count and account.count.date,
                "used": account.used,
                "in_store": account.in_store,
                "coming": sum(supply.quantity for supply in account.coming),
            }
            for code, account in position.materials.accounts.items()
        ],
        "lines": [
            {"line": code, "running": run.style, "running_days": run.days}
            for code, run in position.lines.items()
        ],
    }
