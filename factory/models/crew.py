from django.db import models

from factory.models.base import amount
from factory.models.tables import Line


class Crew(models.Model):
    """What a line's funds were last worked out from, so that nobody types it again next quarter."""

    line = models.OneToOneField(Line, models.CASCADE)
    workers = amount()
    shift_hours = amount()

    def __str__(self) -> str:
        return str(self.line)
