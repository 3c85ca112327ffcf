"""Moodle XML: a cloze question for each variant, in a category for each problem."""

import base64
import math
import re
from collections.abc import Iterator

from flint import fmpq

from hwgen.beam.diagram import SHAPES
from hwgen.figures.shapes import Figure
from hwgen.figures.svg import figure_svg
from hwgen.lms.diagram_questions import DiagramQuestion, PoolBox
from hwgen.lms.packaging import Element, element, xml_bytes
from hwgen.lms.questions import BOXES_ALONE, Blank, Exported, Pool, Question, Range, decimal
from hwgen.render.html import Html, mathjax, text_html

# In a blank's feedback these would end the blank or begin another answer.
_FEEDBACK_ESCAPES = str.maketrans(
    {"}": "&#125;", "~": "&#126;", "#": "&#35;", "\\": "&#92;", "<": "&amp;lt;", ">": "&amp;gt;", "&": "&amp;amp;"}
)
_LOOKS_LIKE_A_BLANK = re.compile(r"\{(?=#|[\d.]*:)")
_EMOTICON = re.compile(r"\(([hyn])\)")
_MATHS_OR_TAG = re.compile(r"(\\\(.*?\\\)|<[^<>]*>)", re.DOTALL)
_PADDING = fmpq(1, 10**12)
"""Of the key. Moodle keeps 14 digits of a tolerance, which can leave an answer that is on its very edge outside."""
_SHARES_OF_A_DIAGRAM = 100
_WIDENER = "-99999999999999999"
"""Moodle makes a box as wide as its longest answer, which would show which boxes hold a peak."""


def export_moodle(pool: Pool) -> Exported:
    quiz, notices = element("quiz"), [BOXES_ALONE] if pool.diagram_labels else []
    for variants in pool.problems:
        category = f"$course$/top/{pool.title.replace('/', '//').strip() or 'Homework'}/Problem {variants[0].number}"
        quiz.append(element("question", element("category", element("text", category)), type="category"))
        points = [each.part.points for each in variants[0].parts]
        scale = math.lcm(*(int(each.q) for each in points)) * (_SHARES_OF_A_DIAGRAM if variants[0].diagrams else 1)
        if scale > 1:
            notices.append(
                f"Moodle's weights are whole numbers, so those of problem {variants[0].number} are {scale} times its"
                f" points; set its mark in the quiz to {decimal(sum(points, fmpq(0)))}"
            )
        quiz.extend(_question(question, scale) for question in variants)
    return Exported(xml_bytes(quiz), notices)


class _Field:
    """A text with the files that it refers to."""

    def __init__(self) -> None:
        self.files: list[str] = []
        self.html = Html(mathjax, self._store)

    def _store(self, figure: Figure) -> str:
        self.files.append(figure_svg(figure))
        return f"@@PLUGINFILE@@/figure{len(self.files)}.svg"

    def element(self, tag: str, text: str) -> Element:
        files = (
            element(
                "file", base64.b64encode(svg.encode()).decode(), name=f"figure{number}.svg", path="/", encoding="base64"
            )
            for number, svg in enumerate(self.files, 1)
        )
        return element(tag, element("text", text), *files, format="html")


def _inert(html: str) -> str:
    """With nothing that Moodle would take for a blank, or its emoticon filter turn into a heart or a thumb."""
    pieces = _MATHS_OR_TAG.split(_LOOKS_LIKE_A_BLANK.sub("{ ", html))
    for index, piece in enumerate(pieces):
        spelling = (
            r"({\1})" if piece.startswith("\\(") else r"(&#8288;\1)" if piece.startswith("<") else r"(<span>\1</span>)"
        )
        pieces[index] = _EMOTICON.sub(spelling, piece)
    return "".join(pieces)


def _question(question: Question, scale: int) -> Element:
    stem, solution = _Field(), _Field()
    text = _inert(question.stem(stem.html))
    for part in question.parts:
        if isinstance(part, Blank):
            ask, unit = _inert(question.ask(part, stem.html)), text_html(part.unit.plain)
            text += f"<p>{ask} {_cloze(question, part, scale)} {unit}</p>"
        else:
            text += _inert(part.ask(stem.html)) + _diagram(part, stem.html, scale)
    return element(
        "question",
        element("name", element("text", question.title[:250])),
        stem.element("questiontext", text),
        solution.element("generalfeedback", _inert(question.solution(question.parts, solution.html))),
        element("penalty", "0"),
        element("hidden", "0"),
        element("idnumber", question.identifier),
        type="cloze",
    )


def _cloze(question: Question, blank: Blank, scale: int) -> str:
    answers = [*_answers("=", blank.ranges, "Correct.")]
    for slip in question.slips(blank):
        answers += _answers(f"%{int((slip.credit * 100 + fmpq(1, 2)).floor())}%", slip.ranges, slip.feedback)
    return f"{{{blank.part.points * scale}:NUMERICAL:{'~'.join(answers)}~%0%*#Not right.}}"


def _diagram(diagram: DiagramQuestion, html: Html, scale: int) -> str:
    """Weights are whole numbers, and add up to the part's whatever the variant."""
    exact = {box.number: box.share * diagram.part.points * scale for box in diagram.boxes}
    weights = {number: int(weight.floor()) for number, weight in exact.items()}
    left_over = int(diagram.part.points * scale) - sum(weights.values())
    for number in sorted(exact, key=lambda number: weights[number] - exact[number])[:left_over]:
        weights[number] += 1
    return diagram.table(lambda prose: _inert(html.prose(prose)), lambda box: _box(box, weights[box.number]))


def _box(box: PoolBox, weight: int) -> str:
    if box.holds == "shape":
        return f"{{{weight}:MULTICHOICE:{'~'.join(('=' if shape == box.value else '') + shape for shape in SHAPES)}}}"
    answers = _answers("=", box.ranges or [(fmpq(0), fmpq(0))], "Correct.")
    return f"{{{weight}:NUMERICAL:{'~'.join(answers)}~%0%{_WIDENER}:0#Not right.~%0%*#Not right.}}"


def _answers(credit: str, ranges: list[Range], feedback: str) -> Iterator[str]:
    for low, high in ranges:
        centre, band = (low + high) / 2, (high - low) / 2
        band += _PADDING * (abs(centre) or band) if band else 0
        yield f"{credit}{decimal(centre)}:{decimal(band)}#{feedback.translate(_FEEDBACK_ESCAPES)}"
