"""QTI 2.1 and 3.0: one item of several parts for each variant, and a test that draws one from each problem.

The two versions have the same structure, and differ in how they spell it.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass

from flint import fmpq
from lxml import etree

from hwgen.figures.shapes import Figure
from hwgen.lms.packaging import Element, Images, element, manifest, xml_bytes, zip_bytes
from hwgen.lms.questions import NO_MISTAKES, Blank, Exported, Pool, Question, decimal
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
        return Exported(
            zip_bytes({"imsmanifest.xml": xml_bytes(contents, self.packaging)} | files | pictures), [NO_MISTAKES]
        )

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
        declarations = (
            tag(
                "responseDeclaration",
                tag("correctResponse", tag("value", decimal(blank.key))),
                identifier=_response(blank),
                cardinality="single",
                baseType="float",
            )
            for blank in question.blanks
        )
        solution = _parsed(question.solution(question.blanks, self.html))
        return tag(
            "assessmentItem",
            *declarations,
            self.version.outcome("SCORE", fmpq(0)),
            self.version.outcome("MAXSCORE", sum((blank.part.points for blank in question.blanks), fmpq(0))),
            tag("outcomeDeclaration", identifier="FEEDBACK", cardinality="single", baseType="identifier"),
            tag("itemBody", *_parsed(question.stem(self.html)), *map(self._prompt, question.blanks)),
            tag(
                "responseProcessing",
                tag("setOutcomeValue", self._number(fmpq(0)), identifier="SCORE"),
                *map(self._scoring, question.blanks),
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

    def _prompt(self, blank: Blank) -> Element:
        paragraph = _parsed(f"<p>{self.question.ask(blank, self.html)} </p>")[0]
        paragraph.append(self.tag("textEntryInteraction", responseIdentifier=_response(blank), expectedLength="12"))
        paragraph[-1].tail = f" {blank.unit.plain}"
        return paragraph

    def _number(self, value: fmpq) -> Element:
        return self.tag("baseValue", decimal(value), baseType="float")

    def _scoring(self, blank: Blank) -> Element:
        """By explicit bounds: players disagree about `equal` with a tolerance."""
        tag = self.tag

        def within(low: fmpq, high: fmpq) -> Element:
            return tag(
                "and",
                *(
                    tag(test, tag("variable", identifier=_response(blank)), self._number(bound))
                    for test, bound in (("gte", low), ("lte", high))
                ),
            )

        tests = [within(*bounds) for bounds in blank.ranges]
        award = tag(
            "setOutcomeValue",
            tag("sum", tag("variable", identifier="SCORE"), self._number(blank.part.points)),
            identifier="SCORE",
        )
        # One player compares an empty box as if it held 0, which a zero key would accept.
        answered = tag("not", tag("isNull", tag("variable", identifier=_response(blank))))
        is_right = tag("and", answered, tests[0] if len(tests) == 1 else tag("or", *tests))
        return tag("responseCondition", tag("responseIf", is_right, award))


def _response(blank: Blank) -> str:
    return f"RESPONSE_{blank.part.letter.upper()}"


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
