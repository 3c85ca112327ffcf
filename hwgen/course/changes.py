"""Whether an edited assignment would alter the problems that were issued."""

from dataclasses import replace
from typing import Any

from hwgen.course.assignment import Assignment
from hwgen.course.record import Record, digest
from hwgen.errors import InputError, counted
from hwgen.methods.registry import method_named
from hwgen.notation.syntax import parse_authored
from hwgen.problems.variant import Problem


def _normalised(value: Any) -> Any:
    """So that spacing, or 4.0 for 4, is no change."""
    if isinstance(value, dict):
        return {key: _normalised(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_normalised(item) for item in value]
    try:
        return parse_authored(value) if isinstance(value, str) else value
    except InputError:
        return value


def substance(problem: Problem) -> dict[str, Any]:
    """Everything about a problem that its numbers or its keys depend on, by where it stands in the template."""
    template, spec = problem.template, problem.template.spec
    found: dict[str, Any] = {f"parameter {name}": parameter for name, parameter in template.parameters.drawn.items()}
    # A derived parameter that only the statement shows is wording.
    used = set(spec.names).union(
        *(node.names() for node in (*template.requirements.values(), *(p.find for p in template.parts)))
    )
    for name, derived in reversed(template.parameters.derived.items()):
        if name in used:
            found[f"parameter {name}"] = derived.definition
            used |= derived.definition.names()
    beam = spec.beam.model_dump(exclude={"points": True, "supports": {"__all__": {"rod"}}})
    found |= {f"beam, {key}": value for key, value in _normalised(beam).items()}
    # What a layer is called is wording.
    tables = spec.model_dump(include={"cross_section", "actions", "design"})
    for layer in (tables["cross_section"] or {}).get("layers", ()):
        del layer["material"]
    found |= _normalised(tables)
    found |= {f"point {name}": _normalised(at) for name, at in spec.beam.points.items() if name in used}
    found |= {f"part ({p.letter})": (p.find, p.unit, p.magnitude, p.is_formula) for p in template.parts}
    found["require"], found["deflection_limit"] = (_normalised(spec.require), _normalised(spec.deflection_limit))
    found["trial or method"] = _normalised(spec.trial) if method_named(problem.method).is_estimate else None
    return found


def differences(record: Record, assignment: Assignment) -> list[str]:
    return setting_differences(record, assignment) + problem_differences(record, assignment)


def setting_differences(record: Record, assignment: Assignment) -> list[str]:
    """Those that no correction of the keys can take."""
    found = []
    if record.heading.seed_digest != digest("seed", assignment.spec.seed):
        found.append("the seed has changed")
    if record.heading.convention != assignment.spec.convention:
        found.append(f"the convention was {record.heading.convention}")
    # The shapes in a moment diagram are named as they are drawn.
    names_shapes = any(slot.part.find.value == "moment_diagram" for slot in record.slots if slot.part.is_diagram)
    if names_shapes and record.heading.moment_side != assignment.spec.moment_side:
        found.append(f"moments were drawn on the {record.heading.moment_side} side")
    if len(record.problems) != len(assignment.problems):
        found.append(f"the number of problems was {len(record.problems)}")
    for number, (issued, now) in enumerate(zip(record.problems, assignment.problems, strict=False), 1):
        if len(issued.template.parts) != len(now.template.parts):
            found.append(f"problem {number} had {counted(len(issued.template.parts), 'part')}")
    return found


def problem_differences(record: Record, assignment: Assignment) -> list[str]:
    found = []
    for number, (issued, now) in enumerate(zip(record.problems, assignment.problems, strict=False), 1):
        before, after = substance(issued), substance(now)
        if changed := [key for key in before | after if before.get(key) != after.get(key)]:
            what = (
                f"was the template {issued.template.id}"
                if issued.template.id != now.template.id
                else f"differs in {'; '.join(changed)}"
            )
            found.append(f"problem {number} (template {now.template.id}) {what}")
    return found


def with_units_as_issued(assignment: Assignment, record: Record) -> Assignment:
    """A build keeps the rule for default units under which it was made."""
    pairs = zip(assignment.problems, record.problems, strict=False)
    problems = [now._replace(answers_follow_loads=issued.answers_follow_loads) for now, issued in pairs]
    return replace(assignment, problems=[*problems, *assignment.problems[len(problems) :]])


def with_bundled_as_issued(assignment: Assignment, record: Record) -> tuple[Assignment, list[str]]:
    """A new release may change a bundled template, which is no edit of the instructor's. Also returns notices."""
    problems, notices = list(assignment.problems), []
    for index, (issued, now) in enumerate(zip(record.problems, assignment.problems, strict=False)):
        entry = assignment.spec.problems[index]
        as_issued = Problem.of(issued.template.with_points(entry.points), entry.method, now.convention, now.moment_side)
        if entry.template == issued.template.id and substance(as_issued) != substance(now):
            problems[index] = as_issued
            notices.append(
                f"the bundled template {entry.template} has changed since it was issued, and is kept as it was;"
                " `hwgen build --rekey` or `--replace` takes the new one"
            )
    return replace(assignment, problems=problems), notices
