"""The form in which an assignment is composed. It edits the assignment's TOML, and keeps what it has no field for."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from typing import Any

from django import forms

from hwgen.course.assignment import AssignmentSpec
from hwgen.course.marking_settings import penalty_of, share
from hwgen.methods.registry import METHODS
from hwgen.notation.numbers import number_text
from hwgen.problems.documents import validated
from hwgen.problems.template import Template
from hwgen.problems.variant import Problem
from hwgen.web.forms import LocalTimeField

_TOP_LEVEL = ("title", "instructions", "convention", "moment_side", "paper", "tolerance", "decimal_mark", "due")
_ONLINE = ("opens", "closes", "tries", "feedback", "practice")


def _choice(label: str, choices: Mapping[str, str], help_text: str = "") -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=list(choices.items()), required=False, help_text=help_text)


def _percent(label: str, help_text: str = "") -> forms.DecimalField:
    widget = forms.NumberInput({"step": "any"})
    return forms.DecimalField(
        label=label, min_value=0, max_value=100, required=False, widget=widget, help_text=help_text
    )


class AssignmentForm(forms.Form):
    """With fields for each problem. Those that were not changed leave the TOML as it is."""

    title = forms.CharField(label="Title", max_length=300)
    instructions = forms.CharField(
        label="Instructions", required=False, max_length=20_000, widget=forms.Textarea({"rows": 3})
    )
    opens = LocalTimeField(label="Opens", help_text="If empty, as soon as it is published.")
    due = LocalTimeField(label="Due")
    closes = LocalTimeField(label="Closes", help_text="If empty, when late work would earn nothing. Keys appear then.")
    late_share = _percent("Late penalty (%)", "If empty, late work is not taken.")
    late_period = _choice("Taken off", {"day": "for each day late", "hour": "for each hour late", "": "once"})
    tries = forms.IntegerField(label="Tries at each part", min_value=1, max_value=20)
    try_share = _percent("Penalty for a wrong try (%)")
    feedback = _choice("Marks are shown", {"instant": "at once", "after-due": "after the due date"})
    tolerance = forms.CharField(label="Tolerance", required=False, max_length=40, help_text="If empty, 1%.")
    practice = forms.BooleanField(label="Let students practise on other variants", required=False)
    convention = _choice("Deflection is positive", {"deflection-up": "upward", "deflection-down": "downward"})
    moment_side = _choice(
        "Moments are drawn on", {"compression": "the compression side", "tension": "the tension side"}
    )
    decimal_mark = _choice("Decimal mark", {"": "point or comma", "point": "point", "comma": "comma"})
    paper = _choice("Paper for PDFs", {"a4": "A4", "letter": "US Letter"})

    def __init__(
        self, data: Any, document: Mapping[str, Any], templates: Sequence[Template], *, is_published: bool
    ) -> None:
        # An assignment must have a problem before it is published, but a draft need not.
        spec = validated(AssignmentSpec, {**document, "problems": document.get("problems") or [{"template": ""}]})
        self.document, self.templates = document, templates
        self.clock = spec.rules()
        super().__init__(data, initial=self._initial(spec))
        self.fields["convention"].disabled = is_published
        for number, (entry, template) in enumerate(zip(spec.problems, templates, strict=False), 1):
            self.fields[f"method-{number}"] = _choice("Method", {name: each.title for name, each in METHODS.items()})
            self.initial[f"method-{number}"] = Problem.of(template, entry.method).method
            for part in template.parts:
                name = f"points-{number}{part.letter}"
                self.fields[name] = forms.DecimalField(
                    label=f"({part.letter})", min_value=0, max_value=10_000, decimal_places=4, required=False
                )
                self.fields[name].widget.attrs |= {"step": "any", "aria-label": f"Points for {number}{part.letter}"}
                self.initial[name] = entry.points.get(part.letter, part.spec.points)

    def _initial(self, spec: AssignmentSpec) -> dict[str, Any]:
        values = {name: getattr(spec, name) for name in _TOP_LEVEL} | {n: getattr(spec.online, n) for n in _ONLINE}
        for name in "opens", "due", "closes":
            values[name] = (
                values[name] and f"{self.clock.instant(values[name]).astimezone(self.clock.zone):%Y-%m-%dT%H:%M}"
            )
        late, period = penalty_of(spec.late_penalty) if spec.late_penalty else (None, "day")
        values["late_share"], values["late_period"] = None if late is None else number_text(100 * late, 9), period or ""
        return values | {"try_share": number_text(100 * share(spec.online.try_penalty), 9)}

    def edited(self) -> dict[str, Any]:
        """The document with the changes. The form must be valid."""
        changed = {name: self.cleaned_data[name] for name in self.changed_data}
        document, online = dict(self.document), dict(self.document.get("online", {}))
        for name, value in changed.items():
            if isinstance(value, datetime) and "timezone" not in document and self.clock.zone:
                value = value.replace(tzinfo=self.clock.zone)
            if name in _TOP_LEVEL or name in _ONLINE:
                _put(online if name in _ONLINE else document, name, value)
        if changed.keys() & {"late_share", "late_period"}:
            late, period = self.cleaned_data["late_share"], self.cleaned_data["late_period"]
            _put(document, "late_penalty", None if late is None else _as_share(late) + (period and f" per {period}"))
        if "try_share" in changed:
            online["try_penalty"] = _as_share(changed["try_share"] or Decimal(0))
        _put(document, "online", online or None)
        document["problems"] = [
            self._problem(n, each, changed) for n, each in enumerate(document.get("problems", ()), 1)
        ]
        return document

    def _problem(self, number: int, entry: Mapping[str, Any], changed: Mapping[str, Any]) -> dict[str, Any]:
        entry, points = dict(entry), dict(entry.get("points", {}))
        if changed.get(f"method-{number}"):
            entry["method"] = changed[f"method-{number}"]
        for part in self.templates[number - 1].parts:
            if (name := f"points-{number}{part.letter}") in changed:
                _put(points, part.letter, None if changed[name] == part.spec.points else changed[name])
        _put(entry, "points", points or None)
        return entry


def _as_share(percent: Decimal) -> str:
    return f"{round(percent, 6).normalize():f}%"


def _put(table: dict[str, Any], key: str, value: object) -> None:
    if value is None or value == "":
        table.pop(key, None)
    else:
        table[key] = value.replace("\r\n", "\n") if isinstance(value, str) else value
