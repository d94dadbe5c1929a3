"""What lets a client ask for the changes since its last visit, and miss none."""

from django.db import models


class Clock(models.Model):
    """One row: the stamp of the last change to any input table.

    Every writer locks it first, so stamps are committed in rising order whatever the hosts' clocks say.
    """

    id = models.PositiveSmallIntegerField(primary_key=True, default=1)
    changed_at = models.DateTimeField()

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="clock_is_one_row")]

    def __str__(self) -> str:
        return self.changed_at.isoformat()


class Deletion(models.Model):
    """A key that left a table, because its row was deleted or took another key."""

    table = models.CharField(max_length=20)
    row_id = models.BigIntegerField()
    key = models.JSONField()  # the table's key columns, in the clean form
    deleted_at = models.DateTimeField()

    class Meta:
        indexes = [models.Index(fields=["table", "deleted_at"], name="deletions_by_time")]

    def __str__(self) -> str:
        return f"{self.table} {self.row_id}"
