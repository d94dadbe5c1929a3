"""Upload or paste, see what would change, confirm."""

import datetime as dt
import io
from http import HTTPStatus
from typing import Any

from django import forms
from django.contrib import messages
from django.db import transaction
from django.http import FileResponse, HttpRequest, HttpResponse, HttpResponseRedirect
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import path, reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_GET, require_http_methods, require_POST

from accounts.roles import Ability, needs
from factory import importing, left_out, remembering, store
from factory.models import LeftOutRow, RememberedAnswer, Upload, UploadFile
from factory.store.replacing import RemovesMost
from factory.tables.faults import BadInput, printable
from factory.tables.grids import MEGABYTE, MOST_FILE_BYTES, Grid
from factory.tables.left_out import sheets_to_mend
from factory.tables.options import Options, Topic
from factory.tables.sources import ENDINGS, File, check_size, open_files
from factory.tables.spec import TABLES
from factory.tables.template import template_sheets
from factory.tables.write import XLSX_TYPE, Sheet, workbook_bytes, zip_bytes
from factory.views.absent import absent_context, absent_sheets, replaced_tables, undo
from factory.views.upload_answers import with_posted
from factory.views.upload_preview import MOST_MESSAGES, preview_context, preview_sheets

KEPT_FOR = dt.timedelta(days=1)
# Each posts the digest of its preview. Those that end in `_sound` go on without the bad rows.
_IMPORT_BUTTONS = ("confirm", "confirm_sound", "plan", "plan_sound")


class UploadForm(forms.Form):
    pasted = forms.CharField(
        label=gettext_lazy("Or paste cells from Excel"),
        help_text=gettext_lazy("One table, with its header row. Up to 2.5 MB, or about 20,000 rows."),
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
        "remembered": remembering.in_words(),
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
    context: dict[str, Any] = {
        "names": waiting.files.order_by("pk").values_list("name", flat=True),
        "has_answers": bool(waiting.choices["answers"]),
    }
    try:
        options = _options(waiting, skip_bad_rows=True)
        seen = importing.preview(_grids(waiting), options, replaced_tables(request))
        if request.GET.get("download") == "bad" and seen.reading.bad_rows:
            return _download("rows-to-mend.xlsx", sheets_to_mend(seen.reading.bad_rows))
        if "download" in request.GET:
            return _download("import-preview.xlsx", [*preview_sheets(seen), *absent_sheets(seen.absent)])
    except BadInput as error:
        return render(request, "factory/upload_preview.html", context | {"refusal": error.faults})
    context |= preview_context(seen, options, request.GET.dict())
    context["absences"] = absent_context(request, seen.absent)
    return render(request, "factory/upload_preview.html", context)


@needs(Ability.WRITE_DATA)
@require_POST
def upload_forget(request: HttpRequest, id: int) -> HttpResponse:
    RememberedAnswer.objects.filter(pk=id).delete()
    return redirect("factory:upload")


@needs(Ability.READ, write=Ability.WRITE_DATA)
@require_http_methods(["GET", "HEAD", "POST"])
def rows_left_out(request: HttpRequest) -> HttpResponseBase:
    if request.method == "POST":
        chosen = [
            int(text)
            for text in request.POST.get("dismiss", "").split()
            if text.isdecimal() and len(text) < 18
        ]
        LeftOutRow.objects.filter(pk__in=chosen[:MOST_MESSAGES]).delete()
        return redirect("factory:left_out")
    rows = left_out.stored()
    if "download" in request.GET and rows:
        return _download("rows-to-mend.xlsx", sheets_to_mend(rows.values()))
    context = {"rows": list(rows.items())[:MOST_MESSAGES], "count": len(rows)}
    return render(request, "factory/left_out.html", context)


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
    posted = request.POST
    if "cancel" in posted:
        waiting.delete()
        return redirect("factory:upload")
    before = waiting.choices["answers"]
    answers, refusals = ({}, []) if "reset" in posted else with_posted(before, posted)
    for refusal in refusals:
        messages.error(request, refusal)
    button = next((name for name in _IMPORT_BUTTONS if name in posted), "")
    # A new answer makes another import than the one on the screen, so it is shown before it is made.
    if answers != before or refusals or not button:
        Upload.objects.filter(pk=waiting.pk).update(choices=_stored(answers))
        if button:
            messages.info(request, _("Nothing is imported yet. This is the preview with your new choices."))
    elif _confirm(request, waiting, button):
        if button.startswith("plan"):  # the form holds what Generate asks, and the browser posts it again
            return HttpResponseRedirect(reverse("planning:generate"), status=HTTPStatus.TEMPORARY_REDIRECT)
        return redirect("factory:index")
    kept = {name: posted[name] for name in ("start", "work_days") if name in posted}
    return redirect(
        reverse(
            "factory:upload_preview", args=[waiting.pk], query={**kept, "replace": replaced_tables(request)}
        )
    )


def _confirm(request: HttpRequest, waiting: Upload, button: str) -> bool:
    try:
        grids, options = _grids(waiting), _options(waiting, skip_bad_rows=button.endswith("_sound"))
        with store.locked():
            days = request.POST.get("work_days")
            seen = importing.apply(
                grids,
                options,
                request.user,
                digest=request.POST[button],
                replace=replaced_tables(request),
                sure=request.POST.getlist("sure"),
                settings=[{"key": "work_days", "value": days}] if days else [],
            )
            remembering.remember_answers(options)
            waiting.delete()
    except importing.Stale:
        message = _(
            "The data has changed since the preview, so nothing was imported. Check it and confirm again."
        )
        messages.warning(request, message)
    except RemovesMost as error:
        advice = _("Nothing was imported. If it is, tick the box below and import again.")
        messages.warning(request, f"{error.faults[0]} {advice}")
    except BadInput as error:
        messages.error(request, _("Nothing was imported.") + f" {error.faults[0]}")
    else:
        counts = {"added": f"{seen.added:,}", "changed": f"{seen.changed:,}"}
        message = _("Imported. Rows added: %(added)s; changed: %(changed)s.") % counts
        if seen.dropped:
            message += " " + _("Removed or closed: %(count)s.") % {"count": f"{len(seen.dropped):,}"}
        messages.success(request, message)
        return True
    return False


def _stored(answers: dict[str, dict[str, str]]) -> dict[str, Any]:
    return {"version": 1, "answers": answers}


def _options(waiting: Upload, *, skip_bad_rows: bool = False) -> Options:
    return Options(waiting.choices["answers"], skip_bad_rows=skip_bad_rows)


def _grids(waiting: Upload) -> list[Grid]:
    files = [(file.name, bytes(file.content)) for file in waiting.files.order_by("pk")]
    return open_files(files, _options(waiting))


urlpatterns = [
    path("upload/", upload, name="upload"),
    path("upload/undo/", undo, name="undo"),
    path("upload/<int:id>/", upload_preview, name="upload_preview"),
    path("upload/columns/<int:id>/forget/", upload_forget, name="upload_forget"),
    path("left-out/", rows_left_out, name="left_out"),
    path("template/", template, name="template"),
    path("export/", export, name="export"),
]
