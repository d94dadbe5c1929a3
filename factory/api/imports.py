"""The last import, and undoing it."""

from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts.roles import Ability, needs
from factory.store.undoing import last_import, undo_import


class ImportedRowsSerializer(serializers.Serializer[Any]):
    added = serializers.IntegerField()
    changed = serializers.IntegerField()
    removed = serializers.IntegerField()


class ImportSerializer(serializers.Serializer[Any]):
    made_at = serializers.DateTimeField()
    made_by = serializers.CharField(allow_blank=True)
    counts = serializers.DictField(child=ImportedRowsSerializer(), help_text="By table.")


@needs(Ability.READ)
class LastImportView(APIView):
    """An upload, a run of `seamplan import`, or a bulk request with `replace`."""

    @extend_schema("imports_last", summary="Read what it did", tags=["imports"], responses=ImportSerializer)
    def get(self, request: Request) -> Response:
        if (last := last_import()) is None:
            raise NotFound(_("There is no import to undo."))
        return Response(ImportSerializer(last).data)


@needs(Ability.WRITE_DATA)
class UndoView(APIView):
    """Refused with 409 if any of the import's rows has been changed since."""

    @extend_schema(
        "imports_undo",
        summary="Undo the last import",
        tags=["imports"],
        request=None,
        responses=ImportSerializer,
    )
    def post(self, request: Request) -> Response:
        return Response(ImportSerializer(undo_import(request.user)).data)
