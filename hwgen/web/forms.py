"""The forms for accounts, courses and files."""

from datetime import datetime
from typing import Any
from zoneinfo import available_timezones

from django import forms
from django.contrib.auth.password_validation import validate_password

from hwgen.lms.gradebooks import GRADEBOOKS
from hwgen.web.models import User

_YEARS = range(2000, 2200)


class LocalTimeField(forms.CharField):
    """A time on the class's own clock, without a zone."""

    def __init__(self, **options: Any) -> None:
        super().__init__(required=False, widget=forms.TextInput({"type": "datetime-local"}), **options)

    def clean(self, value: Any) -> datetime | None:
        try:
            time = datetime.fromisoformat(text) if (text := super().clean(value)) else None
        except ValueError:
            raise forms.ValidationError("Give a date and a time, such as 2027-01-15 17:00.") from None
        if time and time.year not in _YEARS:
            raise forms.ValidationError("Check the year.")
        # Whoever sets 23:59 means the end of the day.
        return time and time.replace(tzinfo=None, second=59 if time.minute == 59 else time.second)


def _password(label: str, purpose: str, help_text: str = "") -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": purpose})
    return forms.CharField(label=label, strip=False, max_length=500, widget=widget, help_text=help_text)


class EmailForm(forms.Form):
    email = forms.EmailField(label="E-mail address", max_length=200, widget=forms.EmailInput({"autocomplete": "email"}))

    def clean_email(self) -> str:
        return str(self.cleaned_data["email"]).lower()


class SignInForm(EmailForm):
    password = _password("Password", "current-password")


class PasswordForm(forms.Form):
    password = _password("New password", "new-password", "Ten characters or more.")

    def clean_password(self) -> str:
        validate_password(self.cleaned_data["password"])
        return str(self.cleaned_data["password"])


class ChangePasswordForm(PasswordForm):
    old_password = _password("Present password", "current-password")
    field_order = ["old_password", "password"]


class AccountForm(EmailForm, PasswordForm):
    name = forms.CharField(label="Your name", max_length=200, widget=forms.TextInput({"autocomplete": "name"}))
    field_order = ["name", "email", "password"]

    def clean_email(self) -> str:
        if User.objects.filter(email=super().clean_email()).exists():
            raise forms.ValidationError("This address has an account. Sign in, and open the invitation again.")
        return super().clean_email()


def _zones() -> list[tuple[str, str]]:
    names = sorted(name for name in available_timezones() if "/" in name and not name.startswith("Etc/"))
    return [("", "Choose one"), *((name, name.replace("_", " ")) for name in ("UTC", *names))]


class CourseForm(forms.Form):
    name = forms.CharField(label="Name of the course", max_length=300)
    timezone = forms.ChoiceField(label="Time zone", choices=_zones, help_text="Due dates are on this clock.")


class StudentForm(forms.Form):
    identifier = forms.CharField(label="Student id", max_length=100)
    name = forms.CharField(label="Name", max_length=300)
    email = forms.EmailField(label="E-mail address", required=False)


class PaperForm(forms.Form):
    handed_in = LocalTimeField(
        label="Handed in at",
        help_text="For work that does not say. If this is empty it is never late, and is taken to have arrived now.",
    )


class GradebookForm(forms.Form):
    to = forms.ChoiceField(label="Your LMS", choices=[(name, name.title()) for name in GRADEBOOKS])
    into = forms.FileField(
        label="Its gradebook, as downloaded",
        required=False,
        help_text="Optional. Its column is filled in, and all else is kept.",
    )
    column = forms.CharField(
        label="Name of the column", required=False, max_length=300, help_text="If it is not the assignment's title."
    )
    out_of = forms.FloatField(label="Scale to this many points", required=False, min_value=0.01, max_value=1e6)
    zeros = forms.BooleanField(label="Give 0 to students who sent nothing", required=False)


class DecisionForm(forms.Form):
    """All that the forms on a student's page send."""

    label = forms.CharField(required=False, max_length=10)
    score = forms.CharField(required=False, max_length=40)
    comment = forms.CharField(required=False, max_length=1000)
    due = LocalTimeField()
    extra_tries = forms.IntegerField(required=False, min_value=0, max_value=20)
    key = forms.CharField(required=False, max_length=6000)
