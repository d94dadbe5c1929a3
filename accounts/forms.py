from django import forms
from django.contrib.auth import forms as auth
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from accounts.roles import Role

ROLE_HELP = _(
    "A viewer reads and prints. A planner also changes data and generates, edits and approves plans. "
    "ERP is for a program that writes data and generates plans. An admin also manages accounts."
)


class SignInForm(auth.AuthenticationForm):
    error_messages = {
        **auth.AuthenticationForm.error_messages,
        "invalid_login": _("That name and password do not match. Capital letters count in both."),
    }


class NewAccountForm(forms.Form):
    username = forms.CharField(label=_("Name"), help_text=_("Letters, digits and @ . + - _, without spaces."))
    role = forms.ChoiceField(label=_("Role"), choices=Role.choices, initial=Role.PLANNER, help_text=ROLE_HELP)


class AccountForm(forms.ModelForm):  # type: ignore[type-arg]
    class Meta:
        model = User
        fields = ["role", "is_active"]
        labels = {"is_active": _("May use Seamplan")}
        help_texts = {
            "role": ROLE_HELP,
            "is_active": _("Off stops the password and all tokens. The history stays."),
        }


class TokenForm(forms.Form):
    name = forms.CharField(label=_("Used for"), max_length=100, required=False)
