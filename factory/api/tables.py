"""The same three resources for every input table: its list, one row, and many rows at once."""

import difflib
from dataclasses import asdict
from itertools import takewhile
from typing import Any, ClassVar

from django.db import transaction
from django.utils.translation import gettext as _
from rest_framework.exceptions import ParseError
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import BooleanField
from rest_framework.utils.urls import replace_query_param
from rest_framework.views import APIView

from accounts.roles import Ability, needs
from factory import store
from factory.api.base import Input
from factory.api.changes import STAMPS, page
from factory.api.errors import TooLarge
from factory.models import MODELS
from factory.store.queries import filters
from factory.store.replacing import RemovesMost, replace_cells
from factory.tables.faults import BadInput, Fault
from factory.tables.spec import Table

MOST_ROWS = 100_000
# A program written for release 1.0.0 must not empty newer columns with its PUT. They stand last in a table,
# and this is the first of them. An order's quarter is older, but is kept too.
KEPT_FROM = {
    "styles": "family",
    "lines": "workers",
    "orders": "quarter",
    "supplies": "promised",
    "holidays": "line",
    "output": "reference",
    "shipments": "item",
}


@needs(Ability.READ, write=Ability.WRITE_DATA)
class TableView(APIView):
    table: ClassVar[Table]

    def save(self, request: Request, row_id: int | None, blank: bool) -> dict[str, Any]:
        """With `blank`, a column left out is emptied rather than kept."""
        data: object = request.data
        if not isinstance(data, dict):
            raise ParseError(_("Send one row as a JSON object. A list goes to bulk/."))
        emptied = takewhile(lambda name: name != KEPT_FROM.get(self.table.name), self.table.names)
        values = dict.fromkeys(emptied if blank else ()) | _columns(data)
        with store.locked():
            saved = store.save_row(self.table.name, values, row_id, request.user)
            return store.load_row(self.table.name, saved)


class ListView(TableView):
    def get(self, request: Request) -> Response:
        self.refuse_slips(request)
        body, cursor = page(self.table, request.query_params)
        link = cursor and replace_query_param(request.build_absolute_uri(), "cursor", str(cursor))
        return Response({"count": body["count"], "next": link} | body)

    def post(self, request: Request) -> Response:
        row = self.save(request, None, blank=True)
        return Response(row, 201, headers={"Location": request.build_absolute_uri(f"{row['id']}/")})

    def refuse_slips(self, request: Request) -> None:
        """Ignoring a parameter that was meant to narrow the list would hand out the wrong rows."""
        known = [*filters(self.table), "search", "changed_since", "page_size", "cursor"]
        meant = [*known, *self.table.names, "id", "page", "offset"]
        for name in request.query_params:
            if name not in known and difflib.get_close_matches(name[:50].lower(), meant, cutoff=0.8):
                message = _("There is no such parameter. Use %(known)s, and follow next for more rows.")
                raise BadInput([Fault(message % {"known": ", ".join(known)}, column=name)])


class RowView(TableView):
    def get(self, request: Request, id: int) -> Response:
        return Response(store.load_row(self.table.name, id))

    def put(self, request: Request, id: int) -> Response:
        return Response(self.save(request, id, blank=True))

    def patch(self, request: Request, id: int) -> Response:
        return Response(self.save(request, id, blank=False))

    def delete(self, request: Request, id: int) -> Response:
        if not store.delete(self.table.name, MODELS[self.table.name].objects.filter(id=id)):
            raise store.Missing
        return Response(status=204)


class BulkOptions(Input):
    replace = BooleanField(default=False, help_text="The list is the whole table: other stored rows go.")
    confirm = BooleanField(default=False, help_text="Replace even if that removes most of the table.")
    dry_run = BooleanField(default=False, help_text="Answer as usual, but change nothing.")


OPTIONS = BulkOptions().fields


class BulkView(TableView):
    def post(self, request: Request) -> Response:
        rows: object = request.data
        if not isinstance(rows, list):
            raise ParseError(_("Send the rows as a JSON list."))
        if len(rows) > MOST_ROWS:
            raise TooLarge(_("There are more than %(most)s rows. Send them in parts.") % {"most": MOST_ROWS})
        if odd := [number for number, row in enumerate(rows, 1) if not isinstance(row, dict)]:
            raise BadInput(Fault(_("A row is a JSON object."), self.table.name, number) for number in odd)
        asked = request.query_params
        options = BulkOptions.read({name: asked[name] for name in map(str, OPTIONS) if name in asked})
        with store.locked():
            answer = self.write(list(map(_columns, rows)), options)
            transaction.set_rollback(options["dry_run"])
        return Response(answer)

    def write(self, rows: list[dict[str, Any]], options: dict[str, bool]) -> dict[str, Any]:
        table, user = self.table, self.request.user
        if not options["replace"]:
            return asdict(store.upsert_cells(table.name, rows, user))
        try:
            counts, absent = replace_cells(
                table.name, rows, user, sure=options["confirm"] or options["dry_run"]
            )
        except RemovesMost as error:
            advice = _("If so, send it again with confirm=true.")
            raise RemovesMost(fault.saying(f"{fault.message} {advice}") for fault in error.faults) from None
        lists = {"removed": absent.removed, "closed": absent.closed, "kept": absent.kept}
        return asdict(counts) | {
            name: [dict(zip(table.key, table.key_of(row), strict=True)) for row in records]
            for name, records in lists.items()
        }


def _columns(row: dict[str, Any]) -> dict[str, Any]:
    """A row may be sent back as it was read."""
    return {name: value for name, value in row.items() if name not in STAMPS}
