"""Filling in the pages."""

import hashlib
from datetime import datetime, tzinfo
from functools import cache
from pathlib import Path
from typing import Any

from django.conf import settings
from django.contrib.messages import get_messages
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render
from django.urls import reverse
from django.utils.http import content_disposition_header
from jinja2 import Environment, StrictUndefined

from hwgen.errors import counted
from hwgen.web.messages import for_the_site, sentence

STATIC_FOLDER = Path(__file__).parent / "static"


def environment(**options: Any) -> Environment:
    options |= {"undefined": StrictUndefined, "trim_blocks": True, "lstrip_blocks": True}
    made = Environment(**options)
    made.globals.update(url=url, static=static, get_messages=get_messages, counted=counted)
    made.filters.update(
        when=when, percent=lambda share: f"{share:.0%}", sentence=sentence, site=for_the_site, short=short_number
    )
    return made


def url(name: str, *arguments: object) -> str:
    return reverse(name, args=arguments)


@cache
def static(name: str) -> str:
    """With a digest, so that browsers may keep a file until it changes."""
    return f"/static/{name}?{hashlib.sha256((STATIC_FOLDER / name).read_bytes()).hexdigest()[:10]}"


def site_url(request: HttpRequest) -> str:
    return str(settings.PUBLIC_URL) or request.build_absolute_uri("/").removesuffix("/")


def when(moment: datetime, zone: tzinfo | None = None) -> str:
    """Without a zone, in this machine's."""
    local = moment.astimezone(zone)
    return f"{local:%a} {local.day} {local:%b %Y, %H:%M %Z}"


def short_number(value: Any) -> str:
    """A score, to two decimals at most."""
    return f"{float(value):.2f}".rstrip("0").removesuffix(".")


def page(request: HttpRequest, name: str, /, status: int = 200, **values: Any) -> HttpResponse:
    return render(request, f"{name}.html", values, status=status)


def refusal(request: HttpRequest, status: int, title: str, text: str) -> HttpResponse:
    return page(request, "refusal", status, title=title, text=text)


def download(name: str, content: bytes | str) -> HttpResponse:
    reply = HttpResponse(content, content_type="text/csv" if name.endswith(".csv") else "application/octet-stream")
    reply["Content-Disposition"] = content_disposition_header(True, name) or "attachment"
    return reply


def form_data(request: HttpRequest) -> QueryDict | None:
    """None unless a form has been sent."""
    return request.POST if request.method == "POST" else None
