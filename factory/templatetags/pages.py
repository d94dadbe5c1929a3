"""Filters and tags that all pages share."""

from typing import Any

from django import template
from django.forms import BoundField
from django.urls import reverse
from django.utils.html import format_html

from factory import formats, listing

register = template.Library()

register.filter("number", formats.number)
register.filter("signed", formats.signed)
register.filter("hours", formats.hours)
register.filter("money", formats.money)
register.filter("percent", formats.percent)
register.filter("month", formats.month)
register.filter("period", formats.period)
register.filter("day", formats.day)

CONTROL_CLASSES = {"checkbox": "form-check-input", "select": "form-select", "selectmultiple": "form-select"}


@register.filter
def named(thing: Any) -> str:
    """The name of a customer, style, material or line, with its code beside it."""
    return listing.name_and_code(thing.name, thing.code) if thing else formats.MISSING


@register.inclusion_tag("parts/field.html")
def field(bound: BoundField) -> dict[str, Any]:
    """A form field with its label, help and errors."""
    classes = [bound.field.widget.attrs.get("class", "")]
    if not bound.use_fieldset:
        classes += [CONTROL_CLASSES.get(bound.widget_type, "form-control"), "is-invalid" * bool(bound.errors)]
    return {"field": bound, "control": bound.as_widget(attrs={"class": " ".join(filter(None, classes))})}


@register.simple_tag(takes_context=True)
def tab(
    context: template.RequestContext, route: str, label: str, *args: Any, exact: bool = False, but: str = ""
) -> str:
    """A link that is marked on its own page and, unless `exact`, on all below it `but` those of one route."""
    url, path = reverse(route, args=args), context.request.path
    below = path.startswith(url) and not (but and path.startswith(reverse(but)))
    if path == url or (below and not exact):
        return format_html('<a href="{}" aria-current="page">{}</a>', url, label)
    return format_html('<a href="{}">{}</a>', url, label)
