"""What the instructor has decided lasts, and a run that fails changes nothing."""

import os
import re

import pytest

import hwgen
from hwgen.render.engine import Engine
from hwgen.workflows.explain import explain
from hwgen.workflows.returns import gradebook
from tests.support import ROSTER, SIX, filled, keys, pdf_text, record, run, snapshot, table, write_table
from tests.term.course import ANA, JURGEN, LATE, ON_TIME, RIGHT, SEAN, TEMPLATE, WRONG

DRAWN = TEMPLATE.replace('P = "30 kN"', 'P = { from = 30, to = 60, step = 3, unit = "kN" }')


def settled(course, marks, name="settled.csv", source="build/grades/review.csv"):
    """A copy of review.csv with scores, by student."""
    rows = [row | {"score": marks.get(row["student_id"], "")} for row in table(course.folder / source)]
    return write_table(course.folder / name, [list(rows[0]), *(row.values() for row in rows)])


def own_keys(course, student):
    own = next(each for each in record(course.build)["students"] if each["id"] == student)
    return ",".join(map(str, keys(own).values()))


def test_a_second_copy_of_review_keeps_what_the_first_settled(course):
    course.grade(course.table("a.csv", (ANA, "no idea,,"), (SEAN, "12 or 15,,")))
    assert course.grade(overrides=settled(course, {ANA: 1})) == {ANA: 1}
    assert not course.review(ANA)
    assert course.grade(overrides=settled(course, {SEAN: 2})) == {ANA: 1, SEAN: 2}
    assert course.grade(overrides=course.folder / "settled.csv") == {ANA: 1, SEAN: 2}
    assert course.grade(overrides=course.write("w.csv", f"student_id,part,score\n{ANA},1a,withdraw\n")) == {SEAN: 2}
    assert "override of 1 for 1a was withdrawn" in course.told(ANA)


def test_two_copies_of_one_review_add_up_and_an_edited_one_withdraws(course):
    course.grade(course.table("a.csv", (ANA, "no idea,,"), (SEAN, "12 or 15,,")))
    original = settled(course, {}, "original.csv").name
    course.grade(overrides=settled(course, {ANA: 1}, source=original))
    assert course.grade(overrides=settled(course, {SEAN: 2}, source=original)) == {ANA: 1, SEAN: 2}
    assert course.grade(overrides=course.folder / "settled.csv") == {ANA: 1, SEAN: 2}
    course.grade(overrides=settled(course, {ANA: 1, SEAN: 2}, source=original))
    assert course.grade(overrides=settled(course, {SEAN: 2}, source=original)) == {SEAN: 2}
    assert "withdrawn" in course.told(ANA)


def test_a_deleted_or_forgotten_override_is_announced(course):
    course.grade(course.table("a.csv", (ANA, RIGHT), (SEAN, WRONG)))
    path = course.write("o.csv", f"student_id,part,score\n{ANA},1a,0\n{SEAN},1a,2\n")
    assert course.grade(overrides=path) == {ANA: 4, SEAN: 2}
    assert "because of your override" in course.told(ANA)
    assert course.grade(overrides=course.write("o.csv", f"student_id,part,score\n{SEAN},1a,2\n")) == {ANA: 6, SEAN: 2}
    assert "override of 0 for 1a was withdrawn" in course.told(ANA)
    assert course.grade(forget=path) == {ANA: 6}
    assert "its file was forgotten" in course.told(SEAN)


def test_an_override_outlives_its_answer_but_not_unnoticed(course):
    course.grade(course.table("a.csv", (ANA, "no idea,,")))
    course.grade(overrides=settled(course, {ANA: 0.5}))
    assert course.grade(course.table("b.csv", (ANA, RIGHT))) == {ANA: 4.5}
    assert "was for the answer `no idea`, and stands although the answer is now `20`" in course.told(ANA)


def test_what_has_been_told_can_be_cleared(course):
    course.grade(course.table("a.csv", (ANA, RIGHT), (SEAN, "no idea,,"), ("99999", WRONG)))
    course.grade(course.table("b.csv", (ANA, WRONG)))
    rows = [
        row | {"comment": "ok" * (row["student_id"] == "99999")} for row in table(course.build / "grades/review.csv")
    ]
    course.grade(overrides=write_table(course.folder / "r.csv", [list(rows[0]), *(row.values() for row in rows)]))
    assert (course.review("99999"), bool(course.review(ANA))) == ("", True)
    course.grade(course.table("c.csv", (JURGEN, RIGHT), (JURGEN, WRONG)), seen=True)
    assert [row["student_id"] for row in table(course.build / "grades/review.csv")] == [SEAN, JURGEN]


def test_withholding_lasts_until_release(course):
    def shows_key():
        return "10.67" in pdf_text(course.build / f"grades/feedback/{ANA}.pdf")

    path = course.table("a.csv", (ANA, WRONG))
    course.grade(withhold=True)
    for options in {}, {"fresh": True}:
        course.grade(path, pdf=True, **options)
        assert not shows_key()
    assert run("grade", course.build, "--release").returncode == 0
    assert shows_key()
    course.grade(withhold=True)
    assert not list(course.build.glob("grades/feedback/*"))


@pytest.mark.parametrize("who", ["apena", '"00417"', "417", "7101", '"apena@example.edu"'])
def test_an_extension_by_any_id(course, who):
    assert course.grade(course.table("a.csv", (ANA, RIGHT, LATE), (SEAN, RIGHT, LATE))) == {ANA: 3, SEAN: 3}
    assert course.grade(assignment=course.plan(settings=f"extensions = {{ {who} = 2027-01-16 }}")) == {ANA: 6, SEAN: 3}
    assert course.rebuild(settings=f"extensions = {{ {who} = 2027-01-16T11:59:00 }}").written == 0
    assert course.grade() == {ANA: 3, SEAN: 3}
    assert "is late, and loses 50%" in course.told(ANA)


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("apen = 2027-01-16", "no student has the id `apen`; did you mean `apena`"),
        ("apena = 2027-01-16, 00417 = 2027-01-17", "two dates"),
        ("apena = 3", "must be a date"),
    ],
)
def test_a_bad_extension_is_refused(course, setting, message):
    with pytest.raises(hwgen.InputError, match=f"extensions.*{message}"):
        course.rebuild(settings=f"extensions = {{ {setting} }}")


def test_an_extension_lifts_canvas_s_late_mark_with_a_notice(course):
    course.grade(course.zip("s.zip", {"penaanamaria_LATE_7101_55_hw.pdf": course.sheet(ANA, RIGHT)}))
    assert course.grade(assignment=course.plan(settings="extensions = { apena = 2027-01-16 }")) == {ANA: 6}
    assert "within their extension" in course.told(ANA)


def test_explain_tells_the_whole_story(course):
    course.grade(course.table("a.csv", (ANA, WRONG, ON_TIME), (ANA, "20,10,", LATE)))
    course.grade(course.table("b.csv", (ANA, "1,2,3")))
    course.grade(
        forget=course.folder / "b.csv", overrides=course.write("o.csv", f"id,part,score,comment\n{ANA},1c,1,Fair.")
    )
    before = snapshot(course.build)
    text = run("explain", course.build, "apena").stdout
    for pattern in (
        r"Ana María Peña \(00417\), Test: 3 of 6",
        r"a\.csv, row 2.*on time.*Counts for 1c.*Does not count for 1a, 1b: the later attempt counts",
        r"a\.csv, row 3.*late, so 50% is taken off.*Counts for 1a, 1b",
        r"b\.csv, row 2.*Does not count: it was withdrawn by --forget in run 3",
        r'1c: 1 \("Fair\."\), from .*o\.csv in run 3; counts',
        "run 2 lowered the score from 2 to 0",
    ):
        assert re.search(pattern, text, re.DOTALL), text
    assert snapshot(course.build) == before
    assert "no work counts" in explain(course.build, SEAN)[0]
    assert run("explain", course.build, "nobody").returncode == 2


def test_a_corrected_rigidity_that_the_sheet_shows_lets_either_key_count(course):
    sheet = course.write("ana.pdf", course.sheet(ANA, RIGHT))
    stiffer = TEMPLATE.replace("50e6", "80e6")  # The deflection becomes -32/3 * 5/8 = -20/3 mm.
    assert course.grade(course.table("a.csv", (SEAN, "20,10,-6.667"), (JURGEN, "20,10,-8"))) == {SEAN: 4, JURGEN: 4}
    with pytest.raises(hwgen.InputError, match="--rekey"):
        course.rebuild(stiffer)
    course.grade(assignment=course.plan(stiffer))
    assert "--rekey" in course.notices
    assert "--rekey" in course.review()
    assert "both earn the marks" in " ".join(course.rebuild(stiffer, rekey=True).notices)
    assert own_keys(course, ANA) == f"20.0,10.0,{-20 / 3}"
    for _ in range(2):
        assert course.grade(sheet) == {ANA: 6, SEAN: 6, JURGEN: 4}
        assert not course.review()
        course.rebuild(stiffer, rekey=True)
    course.rebuild(TEMPLATE.replace("50e6", "100e6"), rekey=True)
    assert course.grade() == {ANA: 6, SEAN: 6, JURGEN: 4}


def test_a_corrected_find_behind_the_same_words_leaves_only_the_new_key(course):
    mistaken = TEMPLATE.replace('"reaction(B)"', '"reaction(A)", prompt = "Find the reaction at B."')
    course.rebuild(mistaken, replace=True)
    assert course.grade(course.table("a.csv", (ANA, RIGHT), (SEAN, "20,20,-10.67"))) == {ANA: 4, SEAN: 6}
    corrected = mistaken.replace('"reaction(A)", prompt', '"reaction(B)", prompt')
    with pytest.raises(hwgen.InputError, match="--rekey"):
        course.grade(assignment=course.plan(corrected))
    course.rebuild(corrected, rekey=True)
    assert course.grade() == {ANA: 6, SEAN: 4}
    assert "1b, because the key was corrected" in course.told(SEAN)


def test_rekeying_keeps_what_was_drawn(course):
    course.rebuild(DRAWN, replace=True)
    before = {s["id"]: (s["sheet"], s["problems"][0]["parameters"]["P"]) for s in record(course.build)["students"]}
    in_newtons = DRAWN.replace('30, to = 60, step = 3, unit = "kN"', '30000, to = 60000, step = 3000, unit = "N"')
    course.rebuild(in_newtons.replace('"E*I"', '"2*E*I"'), rekey=True)
    for student in record(course.build)["students"]:
        sheet, load = before[student["id"]]
        assert (student["sheet"], student["problems"][0]["parameters"]["P"]) == (sheet, load.replace(" kN", "000 N"))
        assert keys(student)["1c"] == pytest.approx(-16 / 3 * int(load.split()[0]) / 30)


@pytest.mark.parametrize(
    ("template", "settings", "message"),
    [
        (TEMPLATE, 'convention = "deflection-down"', "the convention was"),
        (TEMPLATE.replace("parts = [", 'parts = [{ find = "moment(a)" }, '), "", "had 3 parts"),
        (TEMPLATE.replace("[beam]", "k = { choices = [1, 2] }\n[beam]"), "", "`k` was not drawn"),
        (TEMPLATE.replace('at = "L" }', "at = 0 }"), "", "student 00417"),
    ],
)
def test_what_rekeying_cannot_take_changes_nothing(course, template, settings, message):
    before = snapshot(course.build)
    with pytest.raises(hwgen.InputError, match=message):
        course.rebuild(template, settings, rekey=True)
    assert snapshot(course.build) == before


def test_an_override_never_exceeds_the_part_s_points(course):
    course.grade(course.table("a.csv", (ANA, WRONG)), overrides=course.write("o.csv", f"id,part,score\n{ANA},1a,2"))
    course.rebuild(TEMPLATE.replace("points = 2", "points = 1"))
    assert course.grade() == {ANA: 1}
    assert "more than the part is now worth" in course.told(ANA)


def test_after_a_redraw_old_answers_and_overrides_go_to_review(course):
    course.rebuild(DRAWN, replace=True)
    old, marks = own_keys(course, ANA), course.write("o.csv", f"id,part,score\n{ANA},1a,1.5")
    path = course.table("a.csv", (ANA, old))
    assert course.grade(path, overrides=marks) == {ANA: 5.5}
    course.rebuild(DRAWN, redraw=[ANA])
    assert course.grade(course.table("a.csv", (ANA, old), (SEAN, WRONG)), overrides=marks) == {}
    for words in (
        "from 5.5 to 0",
        "redrawn or replaced, where 3 of 3 numbers were right",
        "override of 1.5 does not count",
    ):
        assert words in course.told(ANA)
    assert ANA in course.result.missing
    assert course.grade(course.table("a.csv", (ANA, own_keys(course, ANA)))) == {ANA: 6}
    course.grade(course.table("found later.csv", (ANA, old.replace(",", " kN,"), ON_TIME)))
    assert "fit the student's earlier worksheet" in course.told(ANA)


@pytest.mark.parametrize(
    ("template", "settings"),
    [(TEMPLATE, 'convention = "deflection-down"'), (TEMPLATE.replace('(A)", ', '(A)", unit = "N", '), "")],
)
def test_after_a_new_unit_or_convention_old_answers_go_to_review(course, template, settings):
    paths = course.table("a.csv", (ANA, RIGHT)), course.write("sean.pdf", course.sheet(SEAN, RIGHT))
    late = course.write("late.pdf", course.sheet(JURGEN, RIGHT))
    course.grade(*paths)
    course.rebuild(template, settings, replace=True)
    assert course.grade(*paths, late) == {}
    assert all("redrawn or replaced" in course.told(student) for student in (ANA, SEAN, JURGEN))
    hwgen.build(course.plan(template, settings), course.folder / "other", roster=ROSTER, pdf=False)
    assert not hwgen.grade(course.folder / "other", late, pdf=False).scores
    course.rebuild(replace=True)
    assert course.grade() == {ANA: 6, SEAN: 6, JURGEN: 6}


def test_an_old_build_takes_a_late_student_after_a_bundled_template_changes(tmp_path, monkeypatch):
    bundled = tmp_path / "span.toml"
    monkeypatch.setattr("hwgen.problems.template.bundled_paths", lambda: {"span": bundled})
    (plan := tmp_path / "a.toml").write_text('seed = "s"\n[[problems]]\ntemplate = "span"')
    bundled.write_text(TEMPLATE)
    hwgen.build(plan, tmp_path / "b", copies=1, pdf=False)
    bundled.write_text(TEMPLATE.replace("30 kN", "60 kN"))
    assert "kept as it was" in hwgen.build(plan, tmp_path / "b", copies=2, pdf=False).notices[0]
    assert [keys(student)["1a"] for student in record(tmp_path / "b")["students"]] == [20, 20]


@pytest.mark.parametrize(
    "change",
    [
        lambda course: course.rebuild(TEMPLATE.replace("points = 2", "points = 1")),
        lambda course: course.rebuild(settings='tolerance = "0.001%"'),
        lambda course: course.rebuild(TEMPLATE.replace("30 kN", "33 kN"), replace=True),
        lambda course: course.write("build/grades/scores.csv", f"student_id,name,score,points\n{ANA},,9,6\n"),
    ],
)
def test_the_gradebook_refuses_stale_scores(course, change):
    course.grade(course.table("a.csv", (ANA, RIGHT)))
    change(course)
    with pytest.raises(hwgen.InputError, match="hwgen grade"):
        gradebook(course.build, "canvas", course.folder / "up.csv", out_of=100)
    course.grade()
    gradebook(course.build, "canvas", course.folder / "up.csv", out_of=100, zeros=True)
    assert max(float(row["Test"]) for row in table(course.folder / "up.csv")) == 100


@pytest.mark.parametrize("fresh", [False, True])
@pytest.mark.parametrize("fault", ["no answers", "missing file", "bad override", "locked", "swap", "tex"])
def test_a_run_that_fails_changes_nothing(course, monkeypatch, fresh, fault):
    course.grade(course.table("a.csv", (ANA, RIGHT)), pdf=fault == "tex")
    paths = [course.table("b.csv", (ANA, WRONG))]
    options = {
        "assignment": course.plan(settings='attempts = "last"\ntolerance = "2%"'),
        "withhold": True,
        "fresh": fresh,
    }
    if fault == "no answers":
        paths = [course.write("notes.txt", "Remember the lab.")]
    elif fault == "missing file":
        paths.append(course.folder / "nowhere.csv")
    elif fault == "bad override":
        options["overrides"] = course.write("o.csv", f"id,part,score\n{ANA},1a,9")
    elif fault == "locked":
        (course.build / "grades/similar.csv").unlink()
        (course.build / "grades/similar.csv").mkdir()
    elif fault == "swap":
        replace = os.replace
        monkeypatch.setattr(
            os, "replace", lambda old, new: replace(old, new if new.name != "review.csv" else old / "x")
        )
    else:
        monkeypatch.setattr(Engine, "run", lambda *_: (_ for _ in ()).throw(hwgen.render.engine.TexError("broken")))
        options["pdf"] = True
    before = snapshot(course.build)
    with pytest.raises(hwgen.InputError):
        course.grade(*paths, **options)
    assert snapshot(course.build) == before


def test_files_reach_the_disk_before_they_replace_any(course, monkeypatch):
    synced, fsync, replace = set(), os.fsync, os.replace
    replaced = []
    monkeypatch.setattr(os, "fsync", lambda descriptor: (synced.add(os.fstat(descriptor).st_ino), fsync(descriptor)))
    monkeypatch.setattr(
        os, "replace", lambda old, new: (replaced.append(os.stat(old).st_ino in synced), replace(old, new))
    )
    course.grade(course.table("a.csv", (ANA, RIGHT)))
    assert replaced == [True] * 6


def test_starting_afresh_reports_what_is_lost(course):
    course.grade(course.table("a.csv", (ANA, RIGHT)))
    (course.build / "grades/submissions.json").write_text("{")
    assert course.grade(
        course.write("sean.pdf", filled(course.build / f"worksheets/{SEAN}.pdf", a1="20")), fresh=True
    ) == {SEAN: 2}
    assert "from 6 to 0: 1a, 1b, 1c, because --fresh" in course.told(ANA)


def test_several_files_of_overrides_and_marks_typed_into_review_itself(course):
    course.grade(course.table("a.csv", (ANA, "no idea,,"), (SEAN, WRONG), (JURGEN, WRONG)))
    settled(course, {ANA: 1}, "build/grades/review.csv")
    files = [course.write(f"{student}.csv", f"id,part,score\n{student},1a,2") for student in (SEAN, JURGEN)]
    assert (
        "3 scores rose"
        in run("grade", course.build, "--overrides", files[0], "--overrides", files[1], "--no-pdf").stderr
    )
    assert course.grade(overrides=course.build / "grades/review.csv") == {ANA: 1, SEAN: 2, JURGEN: 2}


def test_a_withdrawal_outlasts_the_file_that_gave_the_override(course):
    path = course.write("o.csv", f"id,part,score\n{ANA},1a,2")
    course.grade(course.table("a.csv", (ANA, WRONG)), overrides=path)
    course.grade(overrides=course.write("w.csv", f"id,part,score\n{ANA},1a,withdraw"))
    assert (course.grade(overrides=path), "you withdrew" in course.notices) == ({}, True)


def test_another_week_s_review_is_noticed(course):
    course.grade(course.table("a.csv", (ANA, WRONG)))
    course.grade(
        overrides=course.write("r.csv", f"student_id,part,answer,issue,score\n{ANA},1a,x?,Could not be read.,2")
    )
    assert "was for the answer `x?`" in course.told(ANA)


def test_a_corrected_student_number_keeps_the_sheet(course):
    roster = course.write("r.csv", ROSTER.read_text("utf-8").replace("20931", "20999"))
    assert [hwgen.build(course.plan(), course.build, roster=roster, pdf=False).drawn for _ in range(2)] == [0, 0]
    assert course.grade(course.table("a.csv", ("20999", RIGHT))) == {SEAN: 6}


def test_redrawing_again_never_brings_back_earlier_numbers(course):
    course.rebuild(DRAWN, replace=True)
    had = {own_keys(course, ANA)}
    for _ in range(3):
        course.rebuild(DRAWN, redraw=[ANA])
        had.add(own_keys(course, ANA))
    assert len(had) == 4


def test_an_extension_that_a_build_drops_is_named(course):
    course.grade(
        course.table("a.csv", (ANA, RIGHT, LATE)),
        assignment=course.plan(settings="extensions = { apena = 2027-02-01 }"),
    )
    assert f"no extension for {ANA}" in " ".join(course.rebuild(settings='tolerance = "2%"').notices)
    assert (course.grade(), "extension has changed" in course.told(ANA)) == ({ANA: 3}, True)


def test_the_gradebook_overwrites_no_work_and_gives_no_zero_to_work_in_review(course):
    path = course.table("a.csv", (ANA, RIGHT))
    course.grade(path, course.zip("s.zip", {"oneillsean_7102_1_scan.jpg": b"\xff\xd8\0\0"}))
    for output in path, course.build / "grades/scores.csv":
        with pytest.raises(hwgen.InputError, match="another name"):
            gradebook(course.build, "canvas", output)
    result = gradebook(course.build, "canvas", course.folder / "up.csv", zeros=True)
    assert (result.written, f"still in review: {SEAN}" in " ".join(result.notices)) == (5, True)


def test_several_feedback_sheets_are_rewritten_in_one_run(build):
    for answers in ("11", "12"), ("13", "14"):
        rows = [["student_id", "1a"], *zip(SIX, answers, strict=False)]
        hwgen.grade(build, write_table(build.parent / "answers.csv", rows))
        for student, answer in rows[1:]:
            assert f"{answer} kN" in pdf_text(build / f"grades/feedback/{student}.pdf")
