"""Files that wait to be confirmed, and the columns that people have matched by hand."""

from django.conf import settings
from django.db import models


class Upload(models.Model):
    user = models.ForeignKey(settings.AUTH_USER_MODEL, on_delete=models.CASCADE, related_name="+")
    created = models.DateTimeField(auto_now_add=True)
    choices = models.JSONField(default=dict)  # {"version": 1, "answers": {topic: {subject: answer}}}

    def __str__(self) -> str:
        return f"upload {self.pk}"


class UploadFile(models.Model):
    upload = models.ForeignKey(Upload, on_delete=models.CASCADE, related_name="files")
    name = models.TextField()
    content = models.BinaryField()

    def __str__(self) -> str:
        return self.name


class ColumnMapping(models.Model):
    subject = models.CharField(max_length=300, unique=True)  # `orders.pcs ordered`
    column = models.CharField(max_length=30)

    def __str__(self) -> str:
        return f"{self.subject}={self.column}"

    @property
    def table(self) -> str:
        return self.subject.partition(".")[0]

    @property
    def header(self) -> str:
        return self.subject.partition(".")[2]
