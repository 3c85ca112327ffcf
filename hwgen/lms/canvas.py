"""Canvas: QTI 1.2 with numerical questions, which have one blank each."""

from collections.abc import Sequence

from flint import fmpq

from hwgen.errors import listing
from hwgen.lms.packaging import Element, Images, element, manifest, xml_bytes, zip_bytes
from hwgen.lms.questions import NO_MISTAKES, Blank, Exported, Pool, Question, decimal
from hwgen.notation.units import Unit
from hwgen.render.html import Html, mathjax

_RESOLUTION = fmpq(1, 10_000)
"""Some of Canvas's clients round what is typed to this."""
_FINER = {
    "m": "mm",
    "cm": "mm",
    "mm": "um",
    "ft": "in",
    "rad": "mrad",
    "mrad": "urad",
    "MN": "kN",
    "kN": "N",
    "kip": "lb",
    "GPa": "MPa",
    "MPa": "kPa",
    "ksi": "psi",
    "kJ": "J",
    "J": "mJ",
}
_QTI = "http://www.imsglobal.org/xsd/ims_qtiasiv1p2"
_PACKAGING = "http://www.imsglobal.org/xsd/imsccv1p1/imscp_v1p1"


def export_canvas_groups(pool: Pool) -> Exported:
    """One quiz, in which each part is a group of self-contained questions."""
    package = _Package(pool)
    groups = [
        _group(
            f"{pool.identifier}-{blank.label}",
            blank,
            [package.item(question, question.blanks[index]) for question in variants],
        )
        for variants in pool.problems
        for index, blank in enumerate(variants[0].blanks)
    ]
    package.add_quiz(pool.identifier, pool.title, groups)
    return package.finish(
        "groups draw independently, so a student gets other numbers in each part; --layout quizzes keeps them together"
    )


def export_canvas_quizzes(pool: Pool) -> Exported:
    """One fixed quiz for each variant."""
    package = _Package(pool)
    for number, questions in enumerate(zip(*pool.problems, strict=True), 1):
        items = [package.item(question, blank) for question in questions for blank in question.blanks]
        package.add_quiz(f"{pool.identifier}-v{number:03}", f"{pool.title}, variant {number}", items)
    return package.finish("Canvas does not deal out quizzes: assign each one to some of the students")


def _resolves(blank: Blank) -> bool:
    low, high = blank.ranges[0]
    return (
        blank.part.is_count
        or blank.part.is_choice
        or high - low >= 10 * _RESOLUTION
        or (low == high and (low / _RESOLUTION).q == 1)
    )


def _finer(unit: Unit) -> Unit | None:
    if not unit.powers or unit.powers[0][0] not in _FINER or unit.powers[0][1] < 0:
        return None
    return Unit.of((_FINER[unit.powers[0][0]], unit.powers[0][1]), *unit.powers[1:])


def _choose_units(pool: Pool) -> list[str]:
    """Asks each part in a unit in which four decimals resolve its tolerance, the same for all its variants."""
    changed, coarse = [], []
    for variants in pool.problems:
        for index, first in enumerate(variants[0].blanks):
            while not all(_resolves(q.blanks[index]) for q in variants) and (
                unit := _finer(variants[0].blanks[index].unit)
            ):
                for question in variants:
                    question.blanks[index] = question.blanks[index].in_unit(unit)
            changed += [f"{first.label} in {variants[0].blanks[index].unit.plain}"] * (
                variants[0].blanks[index].unit != first.unit
            )
            coarse += [first.label] * (not all(_resolves(question.blanks[index]) for question in variants))
    return [f"Canvas keeps four decimals, so these parts are asked in finer units: {listing(changed)}"] * bool(
        changed
    ) + [
        f"warning: Canvas keeps four decimals, which is too coarse for some variants of {listing(coarse)}; widen the"
        " tolerance"
    ] * bool(coarse)


def _metadata(**fields: str) -> Element:
    entries = (
        element("qtimetadatafield", element("fieldlabel", label), element("fieldentry", entry))
        for label, entry in fields.items()
    )
    return element("qtimetadata", *entries)


def _material(html: str) -> Element:
    return element("material", element("mattext", html, texttype="text/html"))


def _group(identifier: str, blank: Blank, items: Sequence[Element]) -> Element:
    points = element("selection_extension", element("points_per_item", decimal(blank.part.points)))
    selection = element("selection_ordering", element("selection", element("selection_number", "1"), points))
    return element("section", selection, *items, ident=identifier, title=f"Part {blank.label}")


class _Package:
    def __init__(self, pool: Pool) -> None:
        self.pool, self.images, self.notices = pool, Images(), _choose_units(pool)
        self.html = Html(mathjax, lambda figure: f"%24IMS-CC-FILEBASE%24/images/{self.images.add(figure)}")
        self.files: dict[str, bytes] = {}
        self.resources: list[Element] = []

    def item(self, question: Question, blank: Blank) -> Element:
        text = f"{question.stem(self.html)}<p>{question.ask(blank, self.html)}</p>"
        box = element("render_fib", element("response_label", ident="answer1"), fibtype="Decimal")
        general = element(
            "respcondition",
            element("conditionvar", element("other")),
            element("displayfeedback", feedbacktype="Response", linkrefid="general_fb"),
            continue_="Yes",
        )
        # Canvas gives full marks for every numeric condition, so only right answers may have one.
        right = (
            element(
                "respcondition",
                element(
                    "conditionvar",
                    element("vargte", decimal(low), respident="response1"),
                    element("varlte", decimal(high), respident="response1"),
                ),
                element("setvar", "100", action="Set", varname="SCORE"),
                continue_="Yes",
            )
            for low, high in blank.ranges
        )
        outcomes = element(
            "outcomes", element("decvar", maxvalue="100", minvalue="0", varname="SCORE", vartype="Decimal")
        )
        return element(
            "item",
            element(
                "itemmetadata",
                _metadata(question_type="numerical_question", points_possible=decimal(blank.part.points)),
            ),
            element(
                "presentation", _material(text), element("response_str", box, ident="response1", rcardinality="Single")
            ),
            element("resprocessing", outcomes, *right, general),
            element(
                "itemfeedback",
                element("flow_mat", _material(question.solution([blank], self.html))),
                ident="general_fb",
            ),
            ident=f"{question.identifier}-{blank.part.letter}",
            title=f"Part {blank.label}, variant {question.variant_number}",
        )

    def add_quiz(self, identifier: str, title: str, content: Sequence[Element]) -> None:
        quiz, settings = f"{identifier}/{identifier}.xml", f"{identifier}/assessment_meta.xml"
        assessment = element(
            "assessment",
            _metadata(cc_maxattempts="1"),
            element("section", *content, ident="root_section"),
            ident=identifier,
            title=title,
        )
        points = sum((blank.part.points for variants in self.pool.problems for blank in variants[0].blanks), fmpq(0))
        values = {
            "title": title,
            "description": "",
            "shuffle_answers": "false",
            "quiz_type": "assignment",
            "points_possible": decimal(points),
            "allowed_attempts": "1",
        }
        self.files[quiz] = xml_bytes(element("questestinterop", assessment), _QTI)
        self.files[settings] = xml_bytes(
            element("quiz", *(element(*pair) for pair in values.items()), identifier=identifier),
            "http://canvas.instructure.com/xsd/cccv1p0",
        )
        self.resources += [
            element(
                "resource",
                element("file", href=quiz),
                element("dependency", identifierref=f"{identifier}-meta"),
                identifier=identifier,
                type="imsqti_xmlv1p2",
            ),
            element(
                "resource",
                element("file", href=settings),
                identifier=f"{identifier}-meta",
                type="associatedcontent/imscc_xmlv1p1/learning-application-resource",
                href=settings,
            ),
        ]

    def finish(self, notice: str) -> Exported:
        images = {f"images/{name}": png for name, png in self.images.files.items()}
        self.resources += [
            element("resource", element("file", href=path), identifier=path[7:-4], type="webcontent", href=path)
            for path in images
        ]
        contents = manifest(self.pool.identifier, ("IMS Content", "1.1.3"), self.resources)
        return Exported(
            zip_bytes({"imsmanifest.xml": xml_bytes(contents, _PACKAGING)} | self.files | images),
            [NO_MISTAKES, notice, *self.notices],
        )
