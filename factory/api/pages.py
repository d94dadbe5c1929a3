"""The schema, its browser, and the answer to an address that the API does not have."""

from functools import cache
from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_safe
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.renderers import OpenApiJsonRenderer, OpenApiYamlRenderer

from accounts.roles import public
from factory.api.errors import error_body
from factory.tables.faults import Fault


@cache
def _schema(as_yaml: bool) -> bytes:
    """Kept, since anybody may ask and it takes a second to make."""
    renderer: Any = OpenApiYamlRenderer() if as_yaml else OpenApiJsonRenderer()
    generator: Any = SchemaGenerator
    return bytes(renderer.render(generator().get_schema(public=True), renderer_context={}))


@public
@require_safe
def schema(request: HttpRequest) -> HttpResponse:
    as_yaml = request.GET.get("format") == "yaml"
    return HttpResponse(_schema(as_yaml), "application/yaml" if as_yaml else "application/json")


@public
@require_safe
def docs(request: HttpRequest) -> HttpResponse:
    return render(request, "factory/api_docs.html")


@public
@csrf_exempt
def unknown(request: HttpRequest) -> HttpResponse:
    message = _("The API has no such address. Its addresses end with a slash, and /api/docs/ lists them.")
    return JsonResponse(error_body(404, [Fault(message)]), status=404)
