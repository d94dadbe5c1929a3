"""What every plan says of the rows that imports went on without."""

from django import template

from factory import left_out
from factory.tables.left_out import left_out_sentence

register = template.Library()


@register.simple_tag
def left_out_line() -> str:
    count, pieces = left_out.count_and_pieces()
    return left_out_sentence(count, pieces) if count else ""


@register.inclusion_tag("factory/left_out_notice.html")
def left_out_notice() -> dict[str, str]:
    return {"sentence": left_out_line()}
