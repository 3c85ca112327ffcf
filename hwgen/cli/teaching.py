"""Commands for running a class. Each imports its workflow when it runs, so that help is instant."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hwgen.cli.console import (
    EncodingOption,
    EngineOption,
    JobsOption,
    NoPdfOption,
    printable,
    progress_bar,
    quoted,
    show_notices,
    workers,
)
from hwgen.errors import counted, listing

if TYPE_CHECKING:
    from hwgen.workflows.grade import Grades

_LINES_OF_A_KIND, _OLDER_LINES = 10, 5


def demo_command(
    output: Annotated[Path, typer.Option("--output", "-o", help="The folder to write.")] = Path("output/demo"),
    students: Annotated[int, typer.Option(min=1, help="The size of the invented class.")] = 30,
    no_pdf: NoPdfOption = False,
    engine: EngineOption = None,
    jobs: JobsOption = None,
) -> None:
    """Run the whole job on an invented class: build, answer, grade, export."""
    from hwgen.workflows.demo import demo

    with progress_bar() as progress:
        grades = demo(output, students, pdf=not no_pdf, engine=engine, jobs=workers(jobs), progress=progress)
    print(
        f"Set homework for {counted(students, 'invented student')}, and graded the {len(grades.scores):,} who answered."
        f" In {output}:\n  worksheets/          what each student gets\n  solutions/           the working for each"
        " student's numbers\n  answer-key.pdf       everyone's answers\n  answers.csv          what the class typed,"
        " mistakes and all\n  grades/report.html   the class report\n  grades/feedback/     what each student gets"
        " back\n  exports/             question pools and a gradebook for the LMS\nNext: hwgen init my-homework"
    )


def init_command(
    folder: Path,
    layouts: Annotated[bool, typer.Option("--layouts", help="Also write the page layouts, to edit.")] = False,
) -> None:
    """Start an assignment, with a sample roster and a template to edit."""
    from hwgen.workflows.starter import write_starter

    for path in write_starter(folder, layouts=layouts):
        print(f"Wrote {path}")
    if layouts:
        print('To use the layouts, add layouts = "layouts" at the top of assignment.toml.')
    assignment, roster, build = (quoted(folder / name) for name in ("assignment.toml", "roster.csv", "build"))
    print(
        f"Next: edit the assignment, put in your own roster, and run\n  hwgen build {assignment} --roster {roster} -o"
        f" {build}"
    )


def build_command(
    assignment: Path,
    output: Annotated[Path, typer.Option("--output", "-o", help="The folder to build into.")] = Path("output/build"),
    roster: Annotated[Path | None, typer.Option(help="The class list, as your LMS or registrar gives it.")] = None,
    copies: Annotated[int | None, typer.Option(help="Anonymous numbered sheets, in place of a roster.")] = None,
    no_pdf: NoPdfOption = False,
    replace: Annotated[
        bool, typer.Option("--replace", help="Allow changes that give everyone new problems; the old record is kept.")
    ] = False,
    rekey: Annotated[
        bool, typer.Option("--rekey", help="Take a corrected beam or find; everyone's numbers and sheets stay valid.")
    ] = False,
    redraw: Annotated[list[str] | None, typer.Option(metavar="ID", help="Give this student new numbers.")] = None,
    paper: Annotated[str | None, typer.Option(help="a4 or letter, in place of the assignment's.")] = None,
    engine: EngineOption = None,
    encoding: EncodingOption = None,
    jobs: JobsOption = None,
) -> None:
    """Make each student's worksheet and solution, and the keys."""
    from hwgen.workflows.build import build

    with progress_bar() as progress:
        built = build(
            assignment,
            output,
            roster=roster,
            copies=copies,
            pdf=not no_pdf,
            engine=engine,
            paper=paper,
            encoding=encoding,
            replace=replace,
            rekey=rekey,
            redraw=redraw or (),
            jobs=workers(jobs),
            progress=progress,
        )
    show_notices(built.notices)
    print(
        f"Built {counted(built.problems, 'problem')} for {counted(built.students, 'student')} in {built.folder} "
        f"({built.drawn:,} with new numbers, {built.written:,} with new sheets)."
    )
    if no_pdf:
        print("  latex/           the sources of worksheets and solutions\n  answer-key.csv   everyone's answers")
    else:
        print("  worksheets/      to hand out; print.pdf has them all\n  solutions/       to hand back later")
        print("  answer-key.pdf   everyone's answers, also as CSV")
    print("  key.json         the record of what was issued; keep it, and keep it from students")
    print(
        "Next: collect the filled worksheets, or a table like answers-blank.csv, and run\n  hwgen grade"
        f" {quoted(built.folder)} FILES"
    )


def grade_command(
    build: Path,
    submissions: Annotated[
        list[Path] | None, typer.Argument(help="Tables, filled worksheets, folders or zips. None regrades.")
    ] = None,
    assignment: Annotated[Path | None, typer.Option(help="Regrade under this file's marking settings.")] = None,
    overrides: Annotated[
        list[Path] | None, typer.Option(help="A table of student_id, part, score and comment.")
    ] = None,
    columns: Annotated[
        list[str] | None, typer.Option(metavar="HEADER=PART", help="Say which part a column answers.")
    ] = None,
    forget: Annotated[
        list[Path] | None, typer.Option(metavar="FILE", help="Withdraw what this file or folder gave.")
    ] = None,
    withhold: Annotated[
        bool, typer.Option("--withhold", help="Keep keys and solutions out of the feedback, until --release.")
    ] = False,
    release: Annotated[bool, typer.Option("--release", help="End --withhold.")] = False,
    seen: Annotated[
        bool, typer.Option("--seen", help="Clear what review.csv has told you, except unreadable answers.")
    ] = False,
    fresh: Annotated[
        bool, typer.Option("--fresh", help="Forget submissions, overrides and settings given earlier.")
    ] = False,
    no_pdf: NoPdfOption = False,
    engine: EngineOption = None,
    encoding: EncodingOption = None,
    jobs: JobsOption = None,
) -> None:
    """Mark answers, and write feedback and the class report."""
    from hwgen.workflows.grade import grade

    with progress_bar() as progress:
        grades = grade(
            build,
            submissions or (),
            assignment=assignment,
            overrides=overrides,
            columns=columns or (),
            encoding=encoding,
            fresh=fresh,
            pdf=not no_pdf,
            forget=forget or (),
            withhold=withhold,
            release=release,
            seen=seen,
            engine=engine,
            jobs=workers(jobs),
            progress=progress,
        )
    show_grades(grades, build, not no_pdf)


def show_grades(grades: "Grades", build: Path, has_feedback: bool) -> None:
    show_notices(grades.notices)
    mean = (
        f", mean {sum(grades.scores.values()) / len(grades.scores):.1f} of {grades.points:g}" if grades.scores else ""
    )
    print(
        f"Graded {counted(len(grades.scores), 'student')}{mean}; {len(grades.missing):,} sent nothing that"
        " was graded. In"
        f" {grades.folder}:"
    )
    print("  report.html      start here\n  marks.csv        every answer; scores.csv has the totals")
    if has_feedback:
        print("  feedback/        a PDF for each student")
    if grades.withheld:
        print("                   keys and solutions are withheld from the feedback until you give --release")
    if grades.similar:
        print(f"  similar.csv      {counted(grades.similar, 'sheet')} with answers that fit a classmate's numbers")
    if grades.review:
        _show_review(grades)
    print(f"Next: hwgen gradebook {quoted(build)} --to canvas -o upload.csv (or moodle, blackboard, brightspace)")


def _show_review(grades: "Grades") -> None:
    """What is new, by kind and naming every student; then a little of what has been told before."""
    from hwgen.reports.review import KINDS, counted_kind

    print(f"  review.csv       {counted(len(grades.review), 'item')} for your eye")
    for kind in KINDS:
        if items := [item for item in grades.new_items if item.kind == kind]:
            print(f"New: {counted_kind(len(items), kind)}")
            _print_text(f"    {item.line(grades.names.get(item.student, ''))}" for item in items[:_LINES_OF_A_KIND])
            if rest := items[_LINES_OF_A_KIND:]:
                students = dict.fromkeys(item.student for item in rest if item.student)
                _print_text([f"    and {len(rest):,} more" + (f", for {listing(students, 300)}" if students else "")])
    new = set(map(str, grades.new_items))
    if older := [line for line in grades.review if line not in new]:
        print(f"From earlier runs: {counted(len(older), 'item')}; --seen clears all but unreadable answers")
        _print_text(f"    {line}" for line in older[:_OLDER_LINES])
        if len(older) > _OLDER_LINES:
            print(f"    and {len(older) - _OLDER_LINES:,} more")


def _print_text(lines: Iterable[str]) -> None:
    for line in lines:
        print(printable(line))


def explain_command(
    build: Path, student: Annotated[str, typer.Argument(help="Any id that the roster gave for them.")]
) -> None:
    """Show a student's every attempt, override and penalty, and why each did or did not count."""
    from hwgen.workflows.explain import explain

    _print_text(explain(build, student))


COMMANDS = (demo_command, init_command, build_command, grade_command, explain_command)
