"""A promise or a remedy that was worked out, kept so that applying it gives just what was said."""

from django.db import models

from planning.models.job import Job
from planning.models.plan import StoredPlan


class StoredProposal(models.Model):
    job = models.ForeignKey(Job, models.CASCADE, related_name="proposals")
    changes = models.JSONField(default=list)  # to the factory's tables
    document = models.BinaryField()  # the schedule for the changed tables
    applied = models.ForeignKey(StoredPlan, models.SET_NULL, null=True, blank=True, related_name="+")

    def __str__(self) -> str:
        return f"{self.job} / {self.pk}"
