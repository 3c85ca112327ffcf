"""The pages for requests that are turned down, and for the one that asks whether the site is up."""

from django.contrib.auth.decorators import login_not_required
from django.db import DatabaseError
from django.http import HttpRequest, HttpResponse

from hwgen.web.models import Setting
from hwgen.web.pages import refusal


@login_not_required
def health(request: HttpRequest) -> HttpResponse:
    try:
        is_ready = Setting.objects.filter(name="secret").exists()
    except DatabaseError:
        is_ready = False
    return HttpResponse("ok\n" if is_ready else "no database\n", "text/plain", 200 if is_ready else 503)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    if request.path.startswith("/s/"):
        text = (
            "Check that you copied all of it. If so, the link is shut or the assignment is gone: ask your instructor."
        )
        return refusal(request, 404, "This link does not work", text)
    return refusal(request, 404, "There is no such page", "It may have been deleted, or belong to another course.")


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    return refusal(request, 403, "That is for instructors", "Ask an instructor of this course to do it.")


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    return refusal(request, 400, "That could not be read", "Go back, and try again with less.")


def failure(request: HttpRequest) -> HttpResponse:
    return refusal(request, 500, "Something went wrong", "Go back, and try again. Whatever was marked is safe.")


def expired_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    text = "Nothing was changed. Go back, load the page again, and send it once more. Cookies must be allowed."
    return refusal(request, 403, "That form has expired", text)
