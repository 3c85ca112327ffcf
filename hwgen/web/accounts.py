"""The links that make an account, or give one a new password."""

from datetime import timedelta

from django.contrib.auth.tokens import default_token_generator
from django.utils import timezone

from hwgen.web.models import Course, Invitation, User

_GOOD_FOR = timedelta(days=7)


def invitation_path(kind: str, course: Course | None = None) -> str:
    invitation = Invitation.objects.create(kind=kind, course=course, expires=timezone.now() + _GOOD_FOR)
    return f"/join/{invitation.token}"


def setup_path() -> str | None:
    """For the site's first instructor, who is its administrator. None once there is one."""
    if User.objects.filter(is_administrator=True).exists():
        return None
    return invitation_path(Invitation.ADMINISTRATOR)


def reset_path(user: User) -> str:
    """Good for a day, and until the password is changed."""
    return f"/reset/{user.pk}/{default_token_generator.make_token(user)}"
