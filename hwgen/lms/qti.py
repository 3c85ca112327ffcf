"""QTI 2.1 and 3.0: one item of several parts for each variant, and a test that draws one from each problem.

The two versions have the same structure, and differ in how they spell it.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from flint import fmpq
from lxml import etree

from hwgen.beam.diagram import SHAPES
from hwgen.figures.shapes import Figure
from hwgen.lms.diagram_questions import DiagramQuestion, PoolBox
from hwgen.lms.packaging import Element, Images, element, manifest, xml_bytes, zip_bytes
from hwgen.lms.questions import BOXES_ALONE, NO_MISTAKES, Blank, Exported, Pool, Question, Range, decimal
from hwgen.render.html import Html, mathml


def _hyphenated(name: str) -> str:
    return re.sub("[A-Z]", lambda capital: "-" + capital[0].lower(), name)


@dataclass(frozen=True)
class Version:
    namespace: str
    packaging: str
    resource_suffix: str
    schema: tuple[str, str]
    is_three: bool

    def tag(self, tag: str, /, *children: Element | str, **attributes: str) -> Element:
        """From the names of 2.1."""
        if not self.is_three:
            return element(tag, *children, **attributes)
        return element(
            f"qti-{_hyphenated(tag)}", *children, **{_hyphenated(name): value for name, value in attributes.items()}
        )

    def export(self, pool: Pool) -> Exported:
        images, files, resources = Images(), {}, []
        for question in pool.questions:
            used: list[str] = []
            name = f"{question.identifier}.xml"
            files[name] = xml_bytes(_Item(self, question, _remembering(images, used)).element(), self.namespace)
            resources.append(
                self._resource(
                    "item", question.identifier, name, *(element("file", href=path) for path in dict.fromkeys(used))
                )
            )
        files["test.xml"] = xml_bytes(self._test(pool), self.namespace)
        resources.append(
            self._resource(
                "test",
                pool.identifier,
                "test.xml",
                *(element("dependency", identifierref=q.identifier) for q in pool.questions),
            )
        )
        contents = manifest(pool.identifier, self.schema, resources)
        pictures = {f"images/{name}": png for name, png in images.files.items()}
        notices = [NO_MISTAKES, *([BOXES_ALONE] if pool.diagram_labels else [])]
        return Exported(zip_bytes({"imsmanifest.xml": xml_bytes(contents, self.packaging)} | files | pictures), notices)

    def _resource(self, kind: str, identifier: str, path: str, *more: Element) -> Element:
        return element(
            "resource",
            element("file", href=path),
            *more,
            identifier=identifier,
            type=f"imsqti_{kind}_{self.resource_suffix}",
            href=path,
        )

    def outcome(self, identifier: str, default: fmpq) -> Element:
        value = self.tag("defaultValue", self.tag("value", decimal(default)))
        return self.tag("outcomeDeclaration", value, identifier=identifier, cardinality="single", baseType="float")

    def _test(self, pool: Pool) -> Element:
        tag = self.tag
        sections = (
            tag(
                "assessmentSection",
                tag("selection", select="1"),
                *(tag("assessmentItemRef", identifier=q.identifier, href=f"{q.identifier}.xml") for q in variants),
                identifier=f"problem-{variants[0].number}",
                title=f"Problem {variants[0].number}",
                visible="true",
            )
            for variants in pool.problems
        )
        total = tag("setOutcomeValue", tag("sum", tag("testVariables", variableIdentifier="SCORE")), identifier="SCORE")
        part = tag(
            "testPart", *sections, identifier="homework", navigationMode="nonlinear", submissionMode="individual"
        )
        return tag(
            "assessmentTest",
            self.outcome("SCORE", fmpq(0)),
            part,
            tag("outcomeProcessing", total),
            identifier=pool.identifier,
            title=pool.title,
        )


def _remembering(images: Images, used: list[str]) -> Callable[[Figure], str]:
    def store(figure: Figure) -> str:
        used.append(f"images/{images.add(figure)}")
        return used[-1]

    return store


class _Item:
    def __init__(self, version: Version, question: Question, store: Callable[[Figure], str]) -> None:
        self.version, self.tag, self.question, self.html = version, version.tag, question, Html(mathml, store)

    def element(self) -> Element:
        tag, question = self.tag, self.question
        boxes = [(diagram, box) for diagram in question.diagrams for box in diagram.boxes]
        declarations = [self._declaration(_response(blank), blank.key) for blank in question.blanks]
        declarations += [self._declaration(_response(diagram, box.number), box.value) for diagram, box in boxes]
        prompts = (element for part in question.parts for element in self._prompt(part))
        solution = _parsed(question.solution(question.parts, self.html))
        return tag(
            "assessmentItem",
            *declarations,
            self.version.outcome("SCORE", fmpq(0)),
            self.version.outcome("MAXSCORE", sum((each.part.points for each in question.parts), fmpq(0))),
            tag("outcomeDeclaration", identifier="FEEDBACK", cardinality="single", baseType="identifier"),
            tag("itemBody", *_parsed(question.stem(self.html)), *prompts),
            tag(
                "responseProcessing",
                tag("setOutcomeValue", self._number(fmpq(0)), identifier="SCORE"),
                *(self._award(b.part.points, self._is_within(_response(b), b.ranges)) for b in question.blanks),
                *(self._award(d.part.points * box.share, self._is_right(d, box)) for d, box in boxes if box.share),
                tag("setOutcomeValue", tag("baseValue", "solution", baseType="identifier"), identifier="FEEDBACK"),
            ),
            tag(
                "modalFeedback",
                *([tag("contentBody", *solution)] if self.version.is_three else solution),
                outcomeIdentifier="FEEDBACK",
                identifier="solution",
                showHide="show",
            ),
            identifier=question.identifier,
            title=question.title,
            adaptive="false",
            timeDependent="false",
        )

    def _declaration(self, identifier: str, key: fmpq | str | None) -> Element:
        value = decimal(key) if isinstance(key, fmpq) else key or "0"
        return self.tag(
            "responseDeclaration",
            self.tag("correctResponse", self.tag("value", value)),
            identifier=identifier,
            cardinality="single",
            baseType="identifier" if isinstance(key, str) else "float",
        )

    def _prompt(self, part: Blank | DiagramQuestion) -> list[Element]:
        if isinstance(part, DiagramQuestion):
            table = part.table(self.html.prose, lambda box: etree.tostring(self._input(part, box), encoding="unicode"))
            return _parsed(part.ask(self.html) + table)
        paragraph = _parsed(f"<p>{self.question.ask(part, self.html)} </p>")[0]
        paragraph.append(self.tag("textEntryInteraction", responseIdentifier=_response(part), expectedLength="12"))
        paragraph[-1].tail = f" {part.unit.plain}"
        return [paragraph]

    def _input(self, diagram: DiagramQuestion, box: PoolBox) -> Element:
        identifier = _response(diagram, box.number)
        if box.holds != "shape":
            return self.tag("textEntryInteraction", responseIdentifier=identifier, expectedLength="8")
        choices = (self.tag("inlineChoice", shape, identifier=shape) for shape in SHAPES)
        return self.tag("inlineChoiceInteraction", *choices, responseIdentifier=identifier, shuffle="false")

    def _number(self, value: fmpq) -> Element:
        return self.tag("baseValue", decimal(value), baseType="float")

    def _is_empty(self, identifier: str) -> Element:
        return self.tag("isNull", self.tag("variable", identifier=identifier))

    def _is_within(self, identifier: str, ranges: Sequence[Range]) -> Element:
        """By explicit bounds: players disagree about `equal` with a tolerance."""
        tag = self.tag

        def within(low: fmpq, high: fmpq) -> Element:
            bounds = ("gte", low), ("lte", high)
            return tag(
                "and", *(tag(test, tag("variable", identifier=identifier), self._number(b)) for test, b in bounds)
            )

        tests = [within(*bounds) for bounds in ranges]
        # One player compares an empty box as if it held 0, which a zero key would accept.
        return tag("and", tag("not", self._is_empty(identifier)), tests[0] if len(tests) == 1 else tag("or", *tests))

    def _is_right(self, diagram: DiagramQuestion, box: PoolBox) -> Element:
        tag, identifier = self.tag, _response(diagram, box.number)
        if isinstance(box.value, str):
            return tag(
                "match", tag("variable", identifier=identifier), tag("baseValue", box.value, baseType="identifier")
            )
        if not box.twin:
            return self._is_within(identifier, box.ranges)
        by_twin = tag("and", self._is_empty(identifier), self._is_within(_response(diagram, box.twin), box.ranges))
        return tag("or", self._is_within(identifier, box.ranges), by_twin)

    def _award(self, points: fmpq, condition: Element) -> Element:
        total = self.tag("sum", self.tag("variable", identifier="SCORE"), self._number(points))
        award = self.tag("setOutcomeValue", total, identifier="SCORE")
        return self.tag("responseCondition", self.tag("responseIf", condition, award))


def _response(part: Blank | DiagramQuestion, box: int = 0) -> str:
    return f"RESPONSE_{part.part.letter.upper()}" + (f"_{box}" if box else "")


def _parsed(html: str) -> list[Element]:
    return list(etree.fromstring(f"<div>{html}</div>"))


QTI_21 = Version(
    "http://www.imsglobal.org/xsd/imsqti_v2p1",
    "http://www.imsglobal.org/xsd/imscp_v1p1",
    "xmlv2p1",
    ("QTIv2.1 Package", "1.0.0"),
    False,
)
QTI_30 = Version(
    "http://www.imsglobal.org/xsd/imsqtiasi_v3p0",
    "http://www.imsglobal.org/xsd/qti/qtiv3p0/imscp_v1p1",
    "xmlv3p0",
    ("QTI Package", "3.0.0"),
    True,
)
