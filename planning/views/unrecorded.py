"""The question about planned days that have no output, for the forms that make a schedule."""

from django import forms
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext as _

from planning.engine.replan.following import Following, describe


def ask_about_silent_days(form: forms.Form, now: Following) -> None:
    """Adds the field `unrecorded`, if there is anything to ask."""
    if not now.silent:
        return
    question = _("No output is recorded for %(lines)s on %(days)s. What happened there?") % describe(
        now.silent
    )
    planned = _("The lines sewed as planned: up to %(pieces)s pieces") % describe(now.silent)
    url = f"{reverse('actuals:output')}?date={min(row.date for row in now.silent)}"
    form.fields["unrecorded"] = forms.ChoiceField(
        label=question,
        choices=[("planned", planned), ("idle", _("Nothing was sewn, or it is in another day's figure"))],
        widget=forms.RadioSelect,
        help_text=format_html('<a href="{}">{}</a>', url, _("Better: record the output first.")),
        error_messages={"required": _("Say what happened on these days, or record their output.")},
    )
