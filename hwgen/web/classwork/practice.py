"""Variants to practise on, whose solutions give away nobody's answer."""

import json
from collections.abc import Iterator
from datetime import datetime
from functools import cache
from itertools import islice

from hwgen.course.changes import substance
from hwgen.course.issuing import family_of
from hwgen.course.record import IssuedTemplate, PartRecord, ProblemRecord, digest, parts_of, problem_record
from hwgen.errors import HwgenError
from hwgen.problems.catalogue import list_templates
from hwgen.problems.draw import Space, accepted_among, numbers_of
from hwgen.problems.template import load_template
from hwgen.problems.variant import Problem
from hwgen.problems.working import work_variant
from hwgen.web.classwork.publishing import dealt_variant
from hwgen.web.classwork.stored import record_without_students
from hwgen.web.classwork.work import Work
from hwgen.web.models import DealtVariant, Practice, new_token

_DRAWS, _CANDIDATES, _RELATED = 150, 12, 6
_TOO_NEAR = 0.03


def deal_practice(work: Work, index: int, now: datetime) -> Practice | None:
    """On the problem's own template if that is safe, and else on a related one. None if neither has a free variant."""
    problem, is_open = work.record.problems[index], not work.shows_keys(now)
    has_one_answer = any(part.is_formula or part.is_count for part in problem.template.parts)
    if not (is_open and has_one_answer) and (practice := _deal(work, index, problem, is_open)):
        return practice
    related = (_deal(work, index, other, is_open) for other in islice(_related(work, problem), _RELATED))
    return next(filter(None, related), None)


def _deal(work: Work, index: int, problem: Problem, is_open: bool) -> Practice | None:
    space, family, assignment, seed = _space(problem), family_of(problem), work.sheet.assignment, new_token()
    draws = {digest(family, numbers_of(each)): each for each in islice(space.shuffled(seed), _DRAWS)}
    in_course = DealtVariant.objects.filter(assignment__course=assignment.course_id, digest__in=list(draws))
    taken = set(in_course.filter(is_practice=False).values_list("digest", flat=True))
    done = [json.loads(each)["parameters"] for each in work.sheet.practices.values_list("record", flat=True)]
    free = (each for key, each in draws.items() if key not in taken and each.parameter_texts() not in done)
    for accepted in islice(accepted_among(free, space.screen), _CANDIDATES):
        record = problem_record(1, accepted)
        if is_open and _gives_away(work, record):
            continue
        try:
            work_variant(*accepted)
        except HwgenError:
            return None
        dealt_variant(assignment, family, numbers_of(accepted.variant), is_practice=True).save()
        template = json.dumps(IssuedTemplate.of(problem).model_dump(mode="json"))
        return Practice.objects.create(sheet=work.sheet, problem=index, template=template, record=json.dumps(record))
    return None


_spaces: dict[tuple[object, ...], Space] = {}


def _space(problem: Problem) -> Space:
    """Kept, since the first variant that it screens costs as much as twenty."""
    if len(_spaces) > 200:
        _spaces.clear()
    return _spaces.setdefault((problem.template.id, problem.template.source, *problem[1:]), Space(problem))


def _gives_away(work: Work, practice: ProblemRecord) -> bool:
    """Whether a key is one of the student's own, as a reaction is where only the stiffness differs."""
    own = [part for issued in work.student["problems"] for part in issued["parts"] if _is_like(issued, practice)]
    formulas = {part["exact"] for part in parts_of(work.student) if "formula" in part}
    return any(
        ("formula" in part and part["exact"] in formulas) or any(_is_same(part, other) for other in own)
        for part in practice["parts"]
    )


def _is_like(issued: ProblemRecord, practice: ProblemRecord) -> bool:
    return issued["template"] == practice["template"]


def _is_same(one: PartRecord, other: PartRecord) -> bool:
    if one["find"] != other["find"]:
        return False
    if one["value"] is None or other["value"] is None:
        return one["exact"] == other["exact"] and "choices" not in one
    return one["find"] != "governing" and abs(one["value"] - other["value"]) <= _TOO_NEAR * abs(other["value"])


def _related(work: Work, problem: Problem) -> Iterator[Problem]:
    """Bundled templates with most tags in common first. None has the beam of a problem that the course is set."""
    headings = work.sheet.assignment.course.assignments.exclude(heading="").values_list("heading", flat=True)
    set_problems = [each for heading in headings for each in record_without_students(heading).problems]
    beams, tags = [_beam_of(each) for each in set_problems], set(problem.template.spec.tags)
    is_of_a_section = problem.template.spec.cross_section is not None

    def unlikeness(entry: tuple[str, frozenset[str]]) -> tuple[bool, float]:
        return ("cross-section" in entry[1]) != is_of_a_section, -len(tags & entry[1]) / len(tags | entry[1] | {""})

    for name, _ in sorted(_catalogue(), key=unlikeness):
        other = Problem.of(load_template(name), None, problem.convention, problem.moment_side)
        if _beam_of(other) not in beams and all(name != each.template.id for each in set_problems):
            yield other


def _beam_of(problem: Problem) -> dict[str, object]:
    return {key: value for key, value in substance(problem).items() if key.startswith("beam") or key == "cross_section"}


@cache
def _catalogue() -> list[tuple[str, frozenset[str]]]:
    return [(each["id"], frozenset(each["tags"])) for each in list_templates()]
