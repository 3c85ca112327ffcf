"""What is done to every request and every reply."""

import logging
import re
from collections.abc import Callable

from django.http import HttpRequest, HttpResponse

from hwgen.errors import HwgenError
from hwgen.files import MEGABYTE
from hwgen.web.messages import sentence

LARGEST_UPLOAD, _LARGEST_FORM = 200 * MEGABYTE, 256 * 1024
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; font-src 'self'; connect-src 'self';"
    " form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
_Next = Callable[[HttpRequest], HttpResponse]


def guard_replies(next_step: _Next) -> _Next:
    def guarded(request: HttpRequest) -> HttpResponse:
        reply = next_step(request)
        reply["Content-Security-Policy"], reply["X-Frame-Options"], reply["X-Robots-Tag"] = _POLICY, "DENY", "noindex"
        reply.setdefault("Cache-Control", "no-store")
        return reply

    return guarded


def limit_size(next_step: _Next) -> _Next:
    """Only staff upload files."""
    from hwgen.web.pages import refusal

    def limited(request: HttpRequest) -> HttpResponse:
        size = int(request.META.get("CONTENT_LENGTH") or 0)
        if size > _LARGEST_FORM and (size > LARGEST_UPLOAD or not request.user.is_authenticated):
            return refusal(request, 413, "Too much was sent", "Go back, and send less at a time.")
        return next_step(request)

    return limited


class ExplainRefusals:
    """Turns the errors that are written for users into pages."""

    def __init__(self, next_step: _Next) -> None:
        self.next_step = next_step

    def __call__(self, request: HttpRequest) -> HttpResponse:
        return self.next_step(request)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        from hwgen.web.pages import refusal
        from hwgen.web.throttle import TooOftenError

        if isinstance(error, TooOftenError):
            reply = refusal(request, 429, "Please wait", str(error))
            reply["Retry-After"] = error.seconds
            return reply
        if not isinstance(error, HwgenError):
            return None
        # An error in working a problem may quote its key.
        if request.path.startswith("/s/"):
            logging.getLogger("hwgen").error("%s: %s", request.path, error)
            return refusal(request, 500, "Something went wrong", "Your answers are safe. Please tell your instructor.")
        return refusal(request, 400, "That could not be done", sentence(str(error)))


class HideLinks(logging.Filter):
    """Keeps the secret part of an address out of the log."""

    def filter(self, record: logging.LogRecord) -> bool:
        record.msg, record.args = re.sub(r"/(s|join|reset|demo)/[^\s:]+", r"/\1/...", record.getMessage()), None
        return True
