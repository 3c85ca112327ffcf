"""Marks, attempts and records as the text that the database keeps."""

import json
from dataclasses import fields
from datetime import datetime
from functools import lru_cache
from typing import Any

from flint import fmpq
from pydantic import BaseModel

from hwgen.course.record import Heading, Record
from hwgen.grading.marks import Mark, MarkedDiagram

_FRACTIONS = ("points", "score", "penalty", "earned")


def model_text(model: BaseModel) -> str:
    return json.dumps(model.model_dump(exclude_defaults=True), default=datetime.isoformat)


def heading_text(heading: Heading) -> str:
    return json.dumps(heading.model_dump(mode="json"))


@lru_cache(maxsize=256)
def record_without_students(heading: str) -> Record:
    """Shared by all requests, so that templates are read once."""
    return Record(Heading.model_validate(json.loads(heading)), [])


def database_text(text: str) -> str:
    """Without what PostgreSQL cannot hold: a NUL, or half of a surrogate pair."""
    return text.replace("\0", "").encode(errors="replace").decode()


def marks_text(marks: list[Mark]) -> str:
    return json.dumps(list(map(_as_data, marks)), default=str) if marks else ""


def read_marks(text: str) -> list[Mark]:
    return list(map(_as_mark, json.loads(text))) if text else []


def _as_data(mark: Mark) -> dict[str, Any]:
    data = {each.name: value for each in fields(mark) if (value := getattr(mark, each.name)) != each.default}
    return data | ({"latest": _as_data(mark.latest)} if mark.latest else {})


def _as_mark(data: dict[str, Any]) -> Mark:
    data |= {name: fmpq(data[name]) for name in _FRACTIONS if name in data}
    if "latest" in data:
        data["latest"] = _as_mark(data["latest"])
    if "diagram" in data:
        rows, verdicts, slips, implied, earned = data["diagram"]
        verdicts = {int(box): verdict for box, verdict in verdicts.items()}
        earned = {int(box): fmpq(share) for box, share in earned.items()}
        data["diagram"] = MarkedDiagram([tuple(row) for row in rows], verdicts, slips, implied, earned)
    return Mark(**data)
