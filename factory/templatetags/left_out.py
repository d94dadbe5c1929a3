from django import template

from factory import left_out
from factory.tables.left_out import left_out_sentence

register = template.Library()


@register.inclusion_tag("factory/left_out_notice.html")
def left_out_notice() -> dict[str, str]:
    """For every page that shows a plan."""
    count, pieces = left_out.count_and_pieces()
    return {"sentence": left_out_sentence(count, pieces) if count else ""}
