"""What a try earns and what it costs. Each score is worked out by hand."""

import json

import pytest

import hwgen
from tests.diagrams.beams import MOMENT, boxes, span_with_couple
from tests.support import PROPPED, UNIFORM, fixed_template, review, table
from tests.web.people import DUE, SPAN_PROBLEM, Homework


def test_a_part_keeps_its_best_score_after_the_penalty(tmp_path):
    homework = Homework(tmp_path)
    ana, bo = homework.ana, homework.bo
    assert [ana.answer({"1a": text}) for text in ("-20", "7", "20")] == [0.5, 0.5, 0.8]
    assert "20% is taken off for 2 earlier tries" in ana.about("1a")
    assert [bo.answer({"1a": text}) for text in ("7", "-20", "9", "20")] == [0, 0.45, 0.45, 0.45]
    assert "There are no tries left" in bo.about("1a")
    assert "You keep 0.45, from your best answer: -20" in bo.about("1a")
    marks = table(homework.collect() / "grades/marks.csv")
    assert [(row["answer"], row["mistake"]) for row in marks if row["part"] == "1a"] == [("20", ""), ("-20", "sign")]
    assert review(tmp_path / "build") == ""


def test_what_is_empty_unreadable_or_unchanged_uses_no_try(tmp_path):
    ana = Homework(tmp_path).ana
    for text in "7", "", "seven", "7", "7.0", "7 kN", "12,500", "8", "7":
        ana.answer({"1a": text})
    assert "1 try left" in ana.about("1a")
    assert ana.answer({"1a": "20"}) == 0.8


def test_what_cannot_be_read_stays_in_its_box(tmp_path):
    ana = Homework(tmp_path).ana
    assert ana.answer({"1a": "20", "1b": "ten or so"}) == 1
    assert "could not be read" in ana.about("1b")
    assert ana.open(ana.link).forms[0].fields["1b"] == "ten or so"


def test_a_right_answer_cannot_be_spoilt(tmp_path):
    ana = Homework(tmp_path).ana
    assert [ana.answer({"1a": text}) for text in ("20", "7")] == [1, 1]
    assert ana.about("1a").startswith("It is right already")


@pytest.mark.parametrize("order", [["1a", "1b"], ["1b", "1a"]])
def test_follow_through_does_not_depend_on_the_order(tmp_path, order):
    ana, answers = Homework(tmp_path).ana, {"1a": "13", "1b": "17"}
    assert [ana.answer({label: answers[label]}) for label in order] == [0, 1]
    assert ana.about("1b").startswith("Follow-through")
    assert ana.answer({"1a": "20"}) == 1.9


def test_a_count_cannot_be_found_by_elimination(tmp_path):
    homework = Homework(tmp_path, fixed_template(PROPPED + UNIFORM, "indeterminacy", L="6 m", w="4 kN/m"))
    assert [homework.ana.answer({"1a": text}) for text in "01"] == [0, 0]
    homework.page_of(homework.ana).send({"extra_tries": "1"})
    assert homework.ana.answer({"1a": "1"}) == 0.9


def test_a_diagram_with_an_unreadable_box_tells_nothing_of_its_others(tmp_path):
    homework = Homework(tmp_path, span_with_couple("moment_diagram"))
    ana, right = homework.ana, boxes("1a", MOMENT)
    assert ana.answer(right | {"1a.2": "25", "1a.12": "nought?!"}) == 0
    assert "in box 12" in ana.about("1a") and "3 tries left" in ana.about("1a")
    assert not ana.page.xpath("//td[@class != '']")
    assert ana.answer(right | {"1a.3": "cupped"}) == pytest.approx(1 - 0.2 / 3, abs=1e-5)
    assert [cell.xpath(".//@name") for cell in ana.page.xpath("//td[@class='wrong']")] == [["1a.3"]]
    assert ana.answer(right) == pytest.approx(1 - 0.2 / 3, abs=1e-5)
    homework.collect()


def test_reading_an_answer_says_nothing_of_whether_it_is_right(tmp_path):
    ana = Homework(tmp_path).ana
    right, wrong = (json.dumps(ana.type({"1a": text})) for text in ("20", "77"))
    assert right.replace("20", "77") == wrong
    assert ana.score == 0


def test_a_draft_is_pointed_out_and_can_be_accepted_as_of_its_time(tmp_path, clock):
    clock("2040-01-10 11:00")
    homework = Homework(tmp_path, settings=DUE)
    ana = homework.ana
    ana.answer({"1a": "20"})
    ana.type({"1b": "10"})
    clock("2040-01-12")
    assert "Not saved" in ana.type({"1c": "40"})["saved"]
    assert "You typed an answer to 1b, but it is not submitted" in ana.text
    assert "Typed, but not submitted Ana (1b)" in homework.report().text
    assert "1b was typed but never submitted" in review(homework.collect())
    page = homework.page_of(ana).page
    for _ in range(2):
        homework.instructor.send(button="Accept", page=page)
    assert ana.score == 2
    assert review(homework.collect()) == ""


def test_each_try_is_as_late_as_its_own_time(tmp_path, clock):
    clock("2040-01-10 11:00")
    homework = Homework(tmp_path, settings=DUE + 'late_penalty = "40% per day"')
    ana = homework.ana
    assert ana.answer({"1a": "20", "1b": "-10"}) == 1.5
    clock("2040-01-11 11:00")
    assert ana.answer({"1b": "10", "1c": "40"}) == 1 + 0.9 * 0.6 + 0.6
    clock("2040-01-12 11:59")
    assert "Key:" not in homework.bo.open(homework.bo.link).text_content()
    clock("2040-01-12 12:01")
    assert "Key:" in homework.bo.open(homework.bo.link).text_content()
    homework.page_of(ana).send({"due": "2040-01-11T12:00"})
    assert ana.score == 2.9
    homework.collect()


def test_until_it_is_due_the_last_answer_counts_and_no_mark_shows(tmp_path, clock):
    clock("2040-01-09")
    homework = Homework(tmp_path, settings=DUE + 'late_penalty = "50%"\n[online]\nfeedback = "after-due"\ntries = 2')
    ana, bo = homework.ana, homework.bo
    for text in "1", "2", "3", "20":
        ana.answer({"1a": text})
    for text in "20", "77":
        bo.answer({"1a": text})
    assert ana.about("1a") == bo.about("1a") == "Submitted. You can change it until it is due."
    assert ana.text == bo.text
    assert ana.open(f"/s/{ana.link.split('/')[2]}/").xpath("//*[@class='score']") == []
    clock("2040-01-11")
    assert (ana.score, bo.score) == (1, 0)
    assert bo.answer({"1a": "20"}) == 0.45
    homework.collect()


def test_nothing_is_shown_or_taken_before_it_opens(tmp_path, clock):
    clock("2040-01-02")
    homework = Homework(tmp_path, settings=DUE)
    page = homework.ana.open(homework.ana.link)
    homework.publish(DUE + "[online]\nopens = 2040-01-05")
    homework.ana.send({"1a": "20"}, page=page)
    assert "It opens Thu 5 Jan 2040, 00:00 UTC" in homework.ana.text and "kN" not in homework.ana.text
    assert homework.ana.score == 0


def test_an_answer_after_its_key_goes_to_review(tmp_path, clock):
    clock("2040-01-11")
    homework = Homework(tmp_path, settings=DUE)
    ana, bo = homework.ana, homework.bo
    ana.open(ana.link)
    assert "Key: 20" in ana.about("1a") and "Worked solution" in ana.text
    homework.publish(DUE + "[extensions]\n1 = 2040-01-20\n2 = 2040-01-20")
    assert (ana.answer({"1a": "20"}), bo.answer({"1a": "20"})) == (0, 1)
    assert "Key:" not in ana.text and "Correct" not in ana.text
    assert "after the key was shown" in review(homework.collect())
    homework.page_of(ana).send(button="Count it")
    assert ana.score == 1
    homework.collect()


def test_an_answer_from_a_page_that_was_open_at_closing_is_kept_but_not_marked(tmp_path, clock):
    clock("2040-01-10 11:50")
    homework = Homework(tmp_path, settings=DUE)
    homework.ana.open(homework.ana.link)
    clock("2040-01-10 12:01")
    assert homework.ana.answer({"1a": "20"}, reload=False) == 0
    assert "after the assignment had closed" in homework.report().text


def test_releasing_shows_the_keys_and_holds_later_answers(tmp_path):
    homework = Homework(tmp_path)
    assert homework.ana.answer({"1a": "20"}) == 1
    homework.report().send(button="Release")
    assert homework.ana.answer({"1b": "10"}) == 1
    assert "Key: 10" in homework.ana.about("1b")


def test_a_page_from_before_a_redraw_uses_no_try(tmp_path):
    homework = Homework(tmp_path, "simply-supported-offset-load")
    ana = homework.ana
    before = ana.open(ana.link).xpath("//svg/title/text()")
    page = homework.page_of(ana).page
    sheets = []
    for _ in range(2):
        homework.instructor.send(button="Deal new", page=page)
        sheets.append(homework.assignment.sheets.get(pk=ana.key).record)
    assert sheets[0] == sheets[1]
    ana.answer({"1a": "1"}, reload=False)
    assert "You have new problems" in ana.text and "3 tries left" in ana.about("1a")
    assert ana.page.xpath("//svg/title/text()") != before


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ("[online]\ntries = 0", "tries"),
        ('[online]\ntry_penalty = "lots"', "not a share"),
        (DUE + "[online]\ncloses = 2040-01-09", "closes before it is due"),
        ("[online]\nfeedbak = 1", "feedback"),
    ],
)
def test_bad_rules_are_refused(tmp_path, settings, message):
    with pytest.raises(hwgen.InputError, match=message):
        Homework(tmp_path, SPAN_PROBLEM, settings=settings)


def test_an_older_window_undoes_neither_an_answer_nor_a_draft(tmp_path):
    ana = Homework(tmp_path, settings=DUE + '[online]\nfeedback = "after-due"').ana
    ana.answer({"1a": "1"})
    older = ana.page
    assert ana.answer({"1a": "20"}) == 1
    ana.type({"1c": "40"})
    ana.send({"1b": "10"}, page=older)
    assert ana.score == 2
    assert ana.page.forms[0].fields["1c"] == "40"


def test_one_stray_box_of_a_diagram_uses_no_try(tmp_path):
    ana = Homework(tmp_path, span_with_couple("reaction(A)", "moment_diagram")).ana
    assert ana.answer({"1a": "30", "1b.1": "0"}) == 1
    assert "3 tries left" in ana.about("1b")
