"""The job table is the record of all background work; Celery and the embedded worker only act on it."""

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _


class Job(models.Model):
    class State(models.TextChoices):
        QUEUED = "queued", _("Waiting")
        RUNNING = "running", _("Running")
        DONE = "done", _("Done")
        FAILED = "failed", _("Failed")
        CANCELLED = "cancelled", _("Cancelled")

    ACTIVE = (State.QUEUED, State.RUNNING)

    kind = models.CharField(max_length=40)
    title = models.TextField()
    version = models.PositiveSmallIntegerField(default=1, help_text="Of params, figures and result.")
    params = models.JSONField(default=dict)
    key = models.CharField(max_length=64, help_text="The same for the same work.")
    queue = models.CharField(max_length=20, default="planning")
    language = models.CharField(max_length=20, default="en")
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+"
    )

    state = models.CharField(max_length=10, choices=State, default=State.QUEUED, db_index=True)
    created = models.DateTimeField(default=timezone.now)
    sent = models.DateTimeField(null=True, blank=True, help_text="When Redis last took its id.")
    started = models.DateTimeField(null=True, blank=True)
    finished = models.DateTimeField(null=True, blank=True)
    tries = models.PositiveSmallIntegerField(default=0)
    claim = models.UUIDField(
        null=True, blank=True, help_text="Only the run that holds it may store a result."
    )
    heartbeat = models.DateTimeField(null=True, blank=True)

    stage = models.TextField(blank=True)
    progress = models.FloatField(default=0)
    figures = models.JSONField(default=dict, blank=True)
    result = models.JSONField(default=dict, blank=True)
    error = models.TextField(blank=True)
    log = models.TextField(blank=True)

    is_new = False  # set by `submit` when it made this job rather than found it

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["key"], condition=models.Q(state__in=["queued", "running"]), name="same_work_once"
            ),
        ]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("jobs:detail", args=[self.pk])

    @property
    def active(self) -> bool:
        return self.state in self.ACTIVE

    @property
    def retryable(self) -> bool:
        return self.state in (self.State.FAILED, self.State.CANCELLED)

    @property
    def seconds(self) -> float | None:
        """How long its last try took, or has taken so far."""
        if self.started is None:
            return None
        return max(0, ((self.finished or timezone.now()) - self.started).total_seconds())


class Worker(models.Model):
    """A worker's last sign of life on one queue."""

    name = models.CharField(max_length=300)
    queue = models.CharField(max_length=20)
    seen = models.DateTimeField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["name", "queue"], name="worker_once_per_queue")]

    def __str__(self) -> str:
        return self.name
