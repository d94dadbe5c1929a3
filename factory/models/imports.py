"""What an import leaves behind beside the rows themselves."""

from django.db import models

from factory.models.tables import Order, Supply


class LastImport(models.Model):
    """At most one row: what is needed to undo the last import."""

    made_at = models.DateTimeField()  # the stamp of its last change
    made_by = models.CharField(max_length=150, blank=True)
    counts = models.JSONField()  # by table, the rows that were added, changed and removed
    document = models.JSONField()

    def __str__(self) -> str:
        return self.made_at.isoformat()


class DroppedOrder(models.Model):
    """An order that was closed because a file lacked it. It opens again if it comes back."""

    order = models.OneToOneField(Order, models.CASCADE, related_name="+")
    status = models.CharField(max_length=20)  # before it was closed

    def __str__(self) -> str:
        return str(self.order)


class MovedSupply(models.Model):
    """A file had `new` in place of `old`, but was not imported as the whole table, so both count."""

    old = models.ForeignKey(Supply, models.CASCADE, related_name="+")
    new = models.ForeignKey(Supply, models.CASCADE, related_name="+")

    def __str__(self) -> str:
        return f"{self.old} > {self.new}"


class DoneNote(models.Model):
    """When an order's `done` first had this value. Output from that morning on is not yet in it."""

    order = models.ForeignKey(Order, models.CASCADE, related_name="+")
    done = models.IntegerField()
    day = models.DateField()

    def __str__(self) -> str:
        return f"{self.order}: {self.done}"
