"""Tables of a page as a workbook."""

from django.http import HttpRequest, HttpResponse
from django.utils.http import content_disposition_header
from django.utils.text import slugify

from factory.listing import Table
from factory.tables.write import XLSX_TYPE, Sheet, workbook_bytes


def wants_workbook(request: HttpRequest) -> bool:
    """The link of `parts/download.html` was followed."""
    return request.GET.get("download") == "xlsx"


def workbook_response(name: str, *tables: Table) -> HttpResponse:
    """A sheet for each table, with the rows of all its pages."""
    sheets = [Sheet(str(table.title), list(map(str, table.labels())), table.plain_rows()) for table in tables]
    return attachment(name, workbook_bytes(sheets))


def attachment(name: str, workbook: bytes) -> HttpResponse:
    filename = f"{slugify(name, allow_unicode=True)}.xlsx"
    disposition = content_disposition_header(as_attachment=True, filename=filename)
    return HttpResponse(workbook, XLSX_TYPE, headers={"Content-Disposition": disposition})
