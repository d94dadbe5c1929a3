"""What replans and rate estimates leave behind, beside the plans and rates themselves."""

from django.db import models

from factory.tables.spec import CODE_LENGTH
from planning.models.job import Job
from planning.models.plan import StoredPlan


class Replanning(models.Model):
    """A replan as it was made: later edits of either plan do not change this record."""

    plan = models.OneToOneField(StoredPlan, models.CASCADE, related_name="replanning")
    date = models.DateField()
    frozen_days = models.PositiveSmallIntegerField()
    report = models.JSONField(default=dict)  # version, cautions, shifts

    def __str__(self) -> str:
        return f"{self.plan} from {self.date}"


class RateEstimate(models.Model):
    """The latest estimate of a pair. Codes are plain text, so that it never keeps a line or style in use."""

    job = models.ForeignKey(Job, models.PROTECT, related_name="+")
    line = models.CharField(max_length=CODE_LENGTH)
    style = models.CharField(max_length=CODE_LENGTH)
    minutes = models.DecimalField(max_digits=15, decimal_places=6)
    low = models.DecimalField(max_digits=15, decimal_places=6)
    high = models.DecimalField(max_digits=15, decimal_places=6)
    days = models.PositiveIntegerField()
    pieces = models.PositiveBigIntegerField()
    hours = models.FloatField()
    empty_days = models.PositiveIntegerField()
    outliers = models.PositiveIntegerField()
    # The rate last accepted and the one that it replaced, which later estimates start from again
    accepted = models.DecimalField(max_digits=15, decimal_places=6, null=True)
    replaced = models.DecimalField(max_digits=15, decimal_places=6, null=True)

    class Meta:
        constraints = (models.UniqueConstraint(fields=("line", "style"), name="one_estimate_a_pair"),)

    def __str__(self) -> str:
        return f"{self.line} / {self.style}"
