"""Trying templates over many draws, before any student meets them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from hwgen.course.assignment import Assignment, read_assignment
from hwgen.errors import HwgenError, counted, located
from hwgen.problems.catalogue import bundled_paths
from hwgen.problems.documents import encoding_notices, parse_document, read_text
from hwgen.problems.draw import Space, accepted_among
from hwgen.problems.ignored_keys import ignored_in_problem
from hwgen.problems.template import load_template
from hwgen.problems.variant import Problem
from hwgen.problems.working import work_variant
from hwgen.render.batch import Sheet, typeset
from hwgen.render.documents import Layouts
from hwgen.render.engine import Engine, TexError
from hwgen.render.single import sample_sheet
from hwgen.workflows.check_parts import findings, warnings
from hwgen.workflows.progress import Progress, silent

_SHEETS_TYPESET = 2
_FEW_VARIANTS = 300


@dataclass
class Checked:
    name: str
    findings: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)
    sheets: list[Sheet] = field(default_factory=list)

    def __str__(self) -> str:
        lines = [
            *self.findings,
            *(f"warning: {text}" for text in self.warnings),
            *(f"FAILED: {text}" for text in self.failures),
        ]
        return "\n  ".join([f"{self.name}: {'FAILED' if self.failures else 'ok'}", *lines])


def _assignment_named(reference: str) -> Assignment | None:
    if not reference.lower().endswith(".toml"):
        return None
    text = read_text(Path(reference))
    with located(reference):
        keys = parse_document(text).keys()
    return read_assignment(Path(reference)) if keys & {"problems", "seed"} else None


def problems_named(references: Sequence[str]) -> Iterator[Problem]:
    """Each reference is a bundled id, a template file or an assignment; none means the whole catalogue."""
    for reference in references or bundled_paths():
        assignment = _assignment_named(reference)
        yield from assignment.problems if assignment else [Problem.of(load_template(reference))]


def file_notices(references: Sequence[str]) -> Iterator[str]:
    for reference in references:
        assignment = _assignment_named(reference)
        yield from assignment.own_notices if assignment else encoding_notices([Path(reference)])


def check(references: Sequence[str], draws: int, engine: Engine | None, progress: Progress = silent) -> list[Checked]:
    return check_problems(list(problems_named(references)), draws, engine, progress)


def check_problems(
    problems: Sequence[Problem], draws: int, engine: Engine | None, progress: Progress = silent
) -> list[Checked]:
    layouts, reports = Layouts(), list[Checked]()
    for problem in problems:
        progress("Checking", len(reports), len(problems))
        reports.append(_check(problem, draws, layouts))
    if engine:
        owners = [report for report in reports for _ in report.sheets]
        results = typeset([sheet for report in reports for sheet in report.sheets], layouts, engine, give_up=False)
        faults = {
            id(owner): str(result)
            for owner, result in zip(owners, results, strict=True)
            if isinstance(result, TexError)
        }
        for report in reports:
            if id(report) in faults:
                report.failures.append(f"it does not typeset: {faults[id(report)]}; mend its statement or prompts")
            elif report.sheets:
                report.findings.append("it typesets")
    return reports


def _check(problem: Problem, draws: int, layouts: Layouts) -> Checked:
    template, space = problem.template, Space(problem)
    report = Checked(template.origin, warnings=list(ignored_in_problem(problem)))
    drawn = list(islice(accepted_among(space.shuffled("check"), space.screen), draws))
    if not drawn:
        report.failures.append(str(space.failure()))
        return report
    usable = template.size * len(drawn) // space.tried
    report.findings.append(
        f"{counted(template.size, 'combination')}; {1 - len(drawn) / space.tried:.0%} of {counted(space.tried, 'draw')}"
        f" rejected, which leaves {'' if space.tried == template.size else 'about '}{counted(usable, 'variant')}"
    )
    report.findings += [
        f"  {times / space.tried:.0%} because {reason}" for reason, times in space.rejections.most_common(5)
    ]
    if usable < _FEW_VARIANTS:
        report.warnings.append(f"only {counted(usable, 'variant')}, so a large class will share them; widen the ranges")
    for index, part in enumerate(template.parts):
        report.findings += findings(part, index, drawn)
    try:
        for index, part in enumerate(template.parts):
            report.warnings += warnings(part, index, drawn)
        report.sheets = [sample_sheet(layouts, each) for each in drawn[:_SHEETS_TYPESET]]
        for variant, keys in drawn[_SHEETS_TYPESET:]:
            work_variant(variant, keys)
        against = "its key" if drawn[0].variant.numeric.is_estimate else "the solver"
        report.findings.append(f"{problem.method} agrees with {against} on {counted(len(drawn), 'variant')}")
    except HwgenError as error:
        report.failures.append(str(error))
    return report
