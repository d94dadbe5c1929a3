"""Files that wait to be confirmed, what people have answered about them, and the rows left out."""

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


class RememberedAnswer(models.Model):
    topic = models.CharField(max_length=20, default="column")
    subject = models.CharField(max_length=300)  # `orders.pcs ordered`
    answer = models.CharField(max_length=255)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["topic", "subject"], name="one_answer")]

    def __str__(self) -> str:
        return f"{self.subject}={self.answer}"


class LeftOutRow(models.Model):
    """A `BadRow` that an import went on without. It stays until the row comes sound, or is dismissed."""

    created = models.DateTimeField(auto_now_add=True)
    table = models.CharField(max_length=30)
    sheet = models.TextField()
    row = models.PositiveIntegerField()
    quantity = models.CharField(max_length=30, blank=True)
    why = models.TextField()
    # Lists of pairs, since PostgreSQL does not keep the order of a JSON object.
    key = models.JSONField()
    cells = models.JSONField()

    def __str__(self) -> str:
        return f"{self.sheet}, row {self.row}"
