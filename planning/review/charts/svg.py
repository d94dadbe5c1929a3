"""SVG elements, with every text escaped and every coordinate independent of the reader's locale."""

from html import escape

from django.utils.safestring import SafeString, mark_safe

from factory.text import Number


def element(name: str, *children: str, **attributes: str | float) -> SafeString:
    """`aria_label=` becomes `aria-label`, and `class_=` becomes `class`."""
    written = ""
    for key, value in attributes.items():
        text = escape(value) if isinstance(value, str) else round(value, 1)
        written += f' {key.rstrip("_").replace("_", "-")}="{text}"'
    inner = "".join(child if isinstance(child, SafeString) else escape(child) for child in children)
    return mark_safe(f"<{name}{written}>{inner}</{name}>")


def picture(description: str, *children: str, **attributes: str | float) -> SafeString:
    return element("svg", *children, role="img", aria_label=description, **attributes)


def share(part: Number, whole: Number) -> str:
    """A length as a percentage, so that a chart stretches with its column and its text does not."""
    return f"{100 * float(part) / float(whole) if whole else 0:.2f}%"


def bar(description: str, whole: Number, parts: dict[str, Number], mark: Number | None = None) -> SafeString:
    """Parts end to end on a track, each with its class, and a mark that they are measured against."""
    shapes = [element("rect", class_="track", y=3, width="100%", height=12)]
    reached = 0.0
    for css, part in parts.items():
        if part > 0:
            x, width = share(reached, whole), share(part, whole)
            shapes.append(element("rect", class_=css, x=x, y=3, width=width, height=12))
            reached += float(part)
    if mark is not None:
        at = share(mark, whole)
        shapes.append(element("line", class_="limit", x1=at, x2=at, y1=0, y2=18))
    return picture(description, element("title", description), *shapes, class_="bar", height=18)
