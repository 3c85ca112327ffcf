"""An assignment's TOML and its own templates, which a site keeps in place of files."""

import json
from collections.abc import Mapping
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

import tomli_w

from hwgen.course.assignment import Assignment as Plan
from hwgen.course.assignment import assignment_from
from hwgen.course.marking_settings import Marking, MarkingRules
from hwgen.course.record import Heading, Record
from hwgen.errors import InputError
from hwgen.lms.packaging import zip_bytes
from hwgen.problems.documents import parse_document
from hwgen.problems.template import Template, load_template, read_template
from hwgen.web.classwork.stored import record_without_students
from hwgen.web.models import Assignment

_NO_FILE = Path("the assignment")


class Source(NamedTuple):
    """All that an assignment is made from."""

    text: str
    files: Mapping[str, str]

    @staticmethod
    def of(assignment: Assignment) -> "Source":
        return Source(assignment.source, json.loads(assignment.files))

    @staticmethod
    def written(document: Mapping[str, Any], files: Mapping[str, str]) -> "Source":
        """Without the files that no problem uses."""
        used = {problem["template"] for problem in document.get("problems", ())}
        return Source(tomli_w.dumps(document, multiline_strings=True), {n: t for n, t in files.items() if n in used})

    def document(self) -> dict[str, Any]:
        document: dict[str, Any] = parse_document(self.text)
        return document

    def template(self, reference: str) -> Template:
        """It never reads a file that the text names."""
        if reference in self.files:
            return read_template(PurePosixPath(reference).stem, self.files[reference], reference)
        if reference.lower().endswith(".toml"):
            raise InputError(f"there is no template `{reference}`; choose another")
        return load_template(reference)

    def plan(self, path: Path = _NO_FILE) -> Plan:
        return assignment_from(self.text, path, lambda _, reference: self.template(reference))

    def zipped(self, layouts: Mapping[str, str]) -> bytes:
        """A folder that `hwgen build` takes."""
        text = tomli_w.dumps({"layouts": "layouts"} | self.document()) if layouts else self.text
        files = {"assignment.toml": text, **self.files, **{f"layouts/{name}": each for name, each in layouts.items()}}
        return zip_bytes(files)


def own_file(number: int, template_id: str) -> str:
    """A folder for each problem lets one be corrected while another keeps the same template."""
    return f"problem-{number}/{template_id}.toml"


def source_of_file(plan: Plan, text: str) -> Source:
    document, files = parse_document(text), {}
    document.pop("layouts", None)
    for number, (entry, problem) in enumerate(zip(document["problems"], plan.problems, strict=True), 1):
        if entry["template"].lower().endswith(".toml"):
            entry["template"] = own_file(number, problem.template.id)
            files[entry["template"]] = problem.template.source
    return Source.written(document, files)


def with_templates_as_issued(assignment: Assignment) -> Source:
    """A bundled template that a release has changed since becomes a file, as students have it."""
    source = Source.of(assignment)
    document, files = source.document(), dict(source.files)
    issued = record_without_students(assignment.heading).heading.templates
    for number, (entry, template) in enumerate(zip(document["problems"], issued, strict=True), 1):
        if entry["template"] not in files and load_template(template.id).source != template.source:
            entry["template"] = own_file(number, template.id)
            files[entry["template"]] = template.source
    return Source.written(document, files)


def stand_in_seed(heading: Heading) -> str:
    """A build keeps only a digest of its seed, so students who join later are dealt from this."""
    return f"published {heading.assignment}"


def source_of_build(record: Record, marking: Marking) -> Source:
    heading, files, problems = record.heading, {}, []
    for number, (issued, problem) in enumerate(zip(heading.templates, record.problems, strict=True), 1):
        files[own_file(number, issued.id)] = issued.source
        tolerances = {p.letter: marking.tolerances[f"{number}{p.letter}"] for p in problem.template.parts}
        entry = {"template": own_file(number, issued.id), "method": issued.method, "tolerances": tolerances}
        problems.append(entry | ({"points": issued.points} if issued.points else {}))
    settings = heading.model_dump(include={"title", "course", "instructions", "convention", "moment_side", "paper"})
    rules = marking.model_dump(include=set(MarkingRules.model_fields), exclude_defaults=True)
    return Source.written(settings | {"seed": stand_in_seed(heading)} | rules | {"problems": problems}, files)
