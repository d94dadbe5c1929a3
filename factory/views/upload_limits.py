"""Django refuses a request that is too large before any view sees it. This says which limit it met."""

from django.conf import settings
from django.core.exceptions import RequestDataTooBig, TooManyFilesSent
from django.http import HttpRequest, HttpResponse, HttpResponseBadRequest
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from factory.tables.grids import MEGABYTE, MOST_FILE_BYTES


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    limit = ""
    if isinstance(exception, RequestDataTooBig):
        limit = _(
            "What was pasted or typed is beyond the limit of %(most)s MB, and nothing was changed. "
            "Save the cells as a workbook or a CSV file, and upload that: a file may have %(file)s MB."
        ) % {
            "most": f"{(settings.DATA_UPLOAD_MAX_MEMORY_SIZE or 0) / MEGABYTE:g}",
            "file": MOST_FILE_BYTES // MEGABYTE,
        }
    elif isinstance(exception, TooManyFilesSent):
        limit = _("More than %(most)s files were chosen, and nothing was changed. Upload a zip of them.")
        limit %= {"most": settings.DATA_UPLOAD_MAX_NUMBER_FILES}
    return HttpResponseBadRequest(render_to_string("400.html", {"limit": limit}))
