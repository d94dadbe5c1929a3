"""Upload or paste, see what would change, confirm."""

import datetime as dt
import io
from collections.abc import Iterator
from typing import Any

from django import forms
from django.contrib import messages
from django.db import transaction
from django.http import FileResponse, HttpRequest, HttpResponse, QueryDict
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import path
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_GET, require_POST

from accounts.roles import Ability, needs
from factory import importing, store
from factory.models import ColumnMapping, Upload, UploadFile
from factory.tables.answers import _LISTED as ANSWERS
from factory.tables.faults import BadInput, printable
from factory.tables.grids import MEGABYTE, MOST_FILE_BYTES, Grid
from factory.tables.options import Options, Topic
from factory.tables.sources import ENDINGS, File, check_size, open_files
from factory.tables.spec import TABLES
from factory.tables.template import template_sheets
from factory.tables.write import XLSX_TYPE, Sheet, workbook_bytes, zip_bytes
from factory.views.upload_preview import CODE_PAGES, preview_context, preview_sheets

KEPT_FOR = dt.timedelta(days=1)


class UploadForm(forms.Form):
    pasted = forms.CharField(
        label=gettext_lazy("Or paste cells from Excel"),
        help_text=gettext_lazy("One table, with its header row."),
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 6, "wrap": "off", "spellcheck": "false"}),
    )
    table = forms.ChoiceField(
        label=gettext_lazy("Table"),
        help_text=gettext_lazy("Needed only if neither a sheet's name nor its header shows it."),
        required=False,
        choices=lambda: [
            ("", _("Recognise it")),
            *((name, _(table.label)) for name, table in TABLES.items()),
        ],
    )


@needs(Ability.WRITE_DATA)
def upload(request: HttpRequest) -> HttpResponse:
    form = UploadForm(request.POST if request.method == "POST" else None, initial=request.GET.dict())
    if form.is_valid():
        try:
            files = _files(request, form.cleaned_data["pasted"])
        except BadInput as error:
            form.add_error(None, str(error))
        else:
            if files:
                return redirect(
                    "factory:upload_preview", _keep(request, files, form.cleaned_data["table"]).pk
                )
            form.add_error(None, _("Choose a file, or paste some cells."))
    context = {
        "form": form,
        "endings": ",".join((*ENDINGS, ".zip")),
        "most": MOST_FILE_BYTES // MEGABYTE,
        "mappings": ColumnMapping.objects.order_by("subject"),
    }
    return render(request, "factory/upload.html", context)


@needs(Ability.WRITE_DATA)
def upload_preview(request: HttpRequest, id: int) -> HttpResponseBase:
    waiting = Upload.objects.filter(pk=id, user=request.user.pk or 0).first()
    if waiting is None:
        messages.info(request, _("That upload is already imported, cancelled or more than a day old."))
        return redirect("factory:upload")
    if request.method == "POST":
        return _act(request, waiting)
    context: dict[str, Any] = {"names": waiting.files.order_by("pk").values_list("name", flat=True)}
    try:
        seen = importing.preview(_grids(waiting), _options(waiting))
        if "download" in request.GET:
            return _download("import-preview.xlsx", preview_sheets(seen))
    except BadInput as error:
        return render(request, "factory/upload_preview.html", context | {"refusal": error.faults})
    context |= preview_context(seen) | {"has_answers": bool(_options(waiting).answers)}
    return render(request, "factory/upload_preview.html", context)


@needs(Ability.WRITE_DATA)
@require_POST
def upload_forget(request: HttpRequest, id: int) -> HttpResponse:
    ColumnMapping.objects.filter(pk=id).delete()
    return redirect("factory:upload")


@needs(Ability.READ)
@require_GET
def template(request: HttpRequest) -> HttpResponseBase:
    return _download("seamplan-template.xlsx", template_sheets(store.today()))


@needs(Ability.READ)
@require_GET
def export(request: HttpRequest) -> HttpResponseBase:
    ending = "zip" if request.GET.get("format") == "zip" else "xlsx"
    return _download(f"factory-{store.today()}.{ending}", importing.stored_sheets())


def _download(name: str, sheets: list[Sheet]) -> FileResponse:
    content, kind = (zip_bytes, "application/zip") if name.endswith(".zip") else (workbook_bytes, XLSX_TYPE)
    return FileResponse(io.BytesIO(content(sheets)), as_attachment=True, filename=name, content_type=kind)


def _files(request: HttpRequest, pasted: str) -> list[File]:
    uploaded = request.FILES.getlist("files")
    check_size(
        ", ".join(printable(file.name or "") for file in uploaded), sum(file.size or 0 for file in uploaded)
    )
    files = [(printable(file.name or ""), file.read()) for file in uploaded]
    return [*files, (_("Pasted cells"), pasted.encode())] if pasted.strip() else files


def _keep(request: HttpRequest, files: list[File], table: str) -> Upload:
    with transaction.atomic():
        Upload.objects.filter(created__lt=timezone.now() - KEPT_FOR).delete()
        choices = _stored({Topic.TABLE: {"": table}} if table else {})
        waiting = Upload.objects.create(user_id=request.user.pk or 0, choices=choices)
        UploadFile.objects.bulk_create(
            UploadFile(upload=waiting, name=name, content=data) for name, data in files
        )
    return waiting


def _act(request: HttpRequest, waiting: Upload) -> HttpResponse:
    if "cancel" in request.POST:
        waiting.delete()
        return redirect("factory:upload")
    answers = {} if "reset" in request.POST else waiting.choices["answers"]
    given = [] if "reset" in request.POST else list(_answers(request.POST))
    for topic, subject, answer in given:
        answers.setdefault(topic, {})[subject] = answer
    # A new answer makes another import than the one on the screen, so it is shown before it is made.
    if given or "confirm" not in request.POST:
        Upload.objects.filter(pk=waiting.pk).update(choices=_stored(answers))
        if "confirm" in request.POST:
            messages.info(request, _("Nothing is imported yet. This is the preview with your new choices."))
    elif _confirm(request, waiting):
        return redirect("factory:index")
    return redirect("factory:upload_preview", waiting.pk)


def _confirm(request: HttpRequest, waiting: Upload) -> bool:
    try:
        grids, options = _grids(waiting), _options(waiting)
        with store.locked():
            seen = importing.apply(grids, options, request.user, digest=request.POST["confirm"])
            importing.remember_columns(options)
            waiting.delete()
    except importing.Stale:
        message = _(
            "The data has changed since the preview, so nothing was imported. Check it and confirm again."
        )
        messages.warning(request, message)
    except BadInput as error:
        messages.error(request, _("Nothing was imported.") + f" {error.faults[0]}")
    else:
        counts = {"added": f"{seen.added:,}", "changed": f"{seen.changed:,}"}
        messages.success(request, _("Imported. Rows added: %(added)s; changed: %(changed)s.") % counts)
        return True
    return False


def _answers(posted: QueryDict) -> Iterator[tuple[str, str, str]]:
    """A field is named `topic:subject`, and is empty if its choice was left alone."""
    allowed = {str(topic): answers for topic, answers in {**ANSWERS, Topic.ENCODING: CODE_PAGES}.items()}
    for name in posted:
        topic, _colon, subject = name.partition(":")
        for answer in posted.getlist(name):
            if answer in allowed.get(topic, ()):
                yield topic, printable(subject), answer


def _stored(answers: dict[str, dict[str, str]]) -> dict[str, Any]:
    return {"version": 1, "answers": answers}


def _options(waiting: Upload) -> Options:
    return Options(waiting.choices["answers"])


def _grids(waiting: Upload) -> list[Grid]:
    files = [(file.name, bytes(file.content)) for file in waiting.files.order_by("pk")]
    return open_files(files, _options(waiting))


urlpatterns = [
    path("upload/", upload, name="upload"),
    path("upload/<int:id>/", upload_preview, name="upload_preview"),
    path("upload/columns/<int:id>/forget/", upload_forget, name="upload_forget"),
    path("template/", template, name="template"),
    path("export/", export, name="export"),
]
