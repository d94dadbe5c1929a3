from django.utils.translation import gettext as _

from factory.text import figure


def duration(seconds: float) -> str:
    if seconds < 60:
        return _("%(seconds)s s") % {"seconds": figure(seconds, 1)}
    minutes, seconds = divmod(round(seconds), 60)
    if minutes < 60:
        return _("%(minutes)s min %(seconds)s s") % {"minutes": minutes, "seconds": seconds}
    return _("%(hours)s h %(minutes)s min") % {"hours": minutes // 60, "minutes": minutes % 60}
