from django.db import models


class ProgramRun(models.Model):
    """What a user's own program left. It is kept apart from the job, so that lists of jobs stay light."""

    job = models.OneToOneField("planning.Job", models.CASCADE, related_name="+")
    report = models.JSONField()

    def __str__(self) -> str:
        return str(self.job)
