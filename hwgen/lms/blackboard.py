"""Blackboard: a pool zip with one pool of Numeric questions for each part."""

from collections.abc import Sequence

from flint import fmpq
from lxml import etree

from hwgen.course.record import digest
from hwgen.errors import listing
from hwgen.figures.shapes import Figure
from hwgen.lms.packaging import Element, Images, element, xml_bytes, zip_bytes
from hwgen.lms.questions import NO_MISTAKES, Blank, Exported, Pool, Question, decimal
from hwgen.render.html import Html, mathml, xml_text

_BB = "http://www.blackboard.com/content-packaging/"
_XML = "http://www.w3.org/XML/1998/namespace"
_LOM = "http://www.imsglobal.org/xsd/imsmd_rootv1p2p1"
_PACKAGE_INFO = "#Bb PackageInfo Property File\ncx.config.operation=EXPORT\ncx.package.info.version=6.0\n"


def export_blackboard(pool: Pool) -> Exported:
    package = _Package()
    for variants in pool.problems:
        for index, blank in enumerate(variants[0].blanks):
            title, key = f"{pool.title}, part {blank.label}", f"{pool.identifier}-{blank.label}"
            items = [package.item(question, question.blanks[index]) for question in variants]
            package.add("assessment/x-bb-qti-pool", title, _pool(key, title, items, blank.part.points * len(items)))
    notices = [NO_MISTAKES, "each part is a pool of its own, so a student gets other numbers in each part"]
    if several := dict.fromkeys(
        blank.label for question in pool.questions for blank in question.blanks if len(blank.ranges) > 1
    ):
        notices.append(
            f"Blackboard takes one range of answers, so in {listing(several)} it refuses a magnitude with a minus sign,"
            " and any tied maximum but the leftmost"
        )
    return Exported(package.finish(pool.identifier), notices)


def _object_id(key: str) -> str:
    return f"_{int(digest(key, length=7), 16) + 1}_1"


def _metadata(kind: str, key: str, points: fmpq) -> Element:
    fields = {
        "bbmd_asi_object_id": _object_id(kind + key),
        "bbmd_asitype": kind,
        "bbmd_assessmenttype": "Pool",
        "bbmd_sectiontype": "Subsection",
        "bbmd_questiontype": "Numeric",
        "bbmd_is_from_cartridge": "false",
        "bbmd_is_disabled": "false",
        "bbmd_negative_points_ind": "N",
        "bbmd_numbertype": "none",
        "bbmd_partialcredit": "false",
        "bbmd_orientationtype": "vertical",
        "bbmd_is_extracredit": "false",
        "qmd_absolutescore_max": decimal(points),
        "qmd_weighting": "0",
    }
    return element(f"{kind.lower()}metadata", *(element(*field) for field in fields.items()))


def _formatted(html: str) -> Element:
    return element("material", element("mat_extension", element("mat_formattedtext", html, type="HTML")))


def _pool(key: str, title: str, items: Sequence[Element], points: fmpq) -> Element:
    assessment = element(
        "assessment",
        _metadata("Assessment", key, points),
        element("rubric", element("flow_mat", _formatted(""), class_="Block"), view="All"),
        element("presentation_material", element("flow_mat", _formatted(""), class_="Block")),
        element("section", _metadata("Section", key, points), *items),
        title=title,
    )
    return element("questestinterop", assessment)


class _Package:
    def __init__(self) -> None:
        self.images = Images()
        self.files: dict[str, bytes | str] = {".bb-package-info": _PACKAGE_INFO}
        self.resources: list[Element] = []
        self.links: dict[tuple[str, str], None] = {}
        """Each use of an image, by the ids of the question and of the image."""

    def add(self, kind: str, title: str, content: Element) -> None:
        name = f"res{len(self.resources) + 1:05}"
        self.files[f"{name}.dat"] = xml_bytes(content)
        attributes = {f"{{{_BB}}}file": f"{name}.dat", f"{{{_BB}}}title": xml_text(title), f"{{{_XML}}}base": name}
        self.resources.append(
            etree.Element("resource", attributes | {"identifier": name, "type": kind}, nsmap={"bb": _BB})
        )

    def _image(self, owner: str, figure: Figure) -> str:
        name = self.images.add(figure)
        image = f"{list(self.images.files).index(name) + 1001}_1"
        location = element("identifier", f"{image}#/courses/hwgen/{name}")
        self.files[f"csfiles/home_dir/__xid-{image}.png"] = self.images.files[name]
        self.files[f"csfiles/home_dir/__xid-{image}.png.xml"] = xml_bytes(
            element("lom", element("relation", element("resource", location))), _LOM
        )
        self.links[owner, image] = None
        return f"@X@EmbeddedFile.requestUrlStub@X@bbcswebdav/xid-{image}"

    def item(self, question: Question, blank: Blank) -> Element:
        key = f"{question.identifier}-{blank.part.letter}"
        html = Html(mathml, lambda figure: self._image(_object_id("Item" + key), figure))
        text = element(
            "flow",
            _formatted(f"{question.stem(html)}<p>{question.ask(blank, html)}</p>"),
            class_="FORMATTED_TEXT_BLOCK",
        )
        box = element(
            "render_fib",
            charset="us-ascii",
            encoding="UTF_8",
            rows="0",
            columns="0",
            maxchars="0",
            prompt="Box",
            fibtype="Decimal",
            minnumber="0",
            maxnumber="0",
        )
        response = element("response_num", box, ident="response", rcardinality="Single", rtiming="No")
        solution = question.solution([blank], html)
        return element(
            "item",
            _metadata("Item", key, blank.part.points),
            element(
                "presentation",
                element(
                    "flow",
                    element("flow", text, class_="QUESTION_BLOCK"),
                    element("flow", response, class_="RESPONSE_BLOCK"),
                    class_="Block",
                ),
            ),
            _scoring(key, blank),
            *(
                element(
                    "itemfeedback",
                    element(
                        "flow_mat",
                        element("flow_mat", _formatted(solution), class_="FORMATTED_TEXT_BLOCK"),
                        class_="Block",
                    ),
                    ident=outcome,
                    view="All",
                )
                for outcome in ("correct", "incorrect")
            ),
            title=f"Part {blank.label}, variant {question.variant_number}",
            maxattempts="0",
        )

    def finish(self, identifier: str) -> bytes:
        links = (
            element(
                "cms_resource_link",
                element("courseId", "_1_1", **{"data-type": "blackboard.data.course.Course"}),
                element("parentId", owner, parent_data_type="asiobject"),
                element("resourceId", image),
                element("storageType", "PUBLIC"),
                element("id", f"_{number}_1", **{"data-type": "blackboard.platform.contentsystem.data.CSResourceLink"}),
            )
            for number, (owner, image) in enumerate(self.links, 1)
        )
        self.add("course/x-bb-csresourcelinks", "CSResourceLinks", element("cms_resource_link_list", *links))
        manifest = etree.Element("manifest", identifier=identifier, nsmap={"bb": _BB})
        manifest.extend([element("organizations"), element("resources", *self.resources)])
        return zip_bytes({"imsmanifest.xml": xml_bytes(manifest), **self.files})


def _scoring(key: str, blank: Blank) -> Element:
    low, high = blank.ranges[0]
    bounds = (
        element("vargte", decimal(low), respident="response"),
        element("varlte", decimal(high), respident="response"),
    )
    return element(
        "resprocessing",
        element(
            "outcomes",
            element(
                "decvar",
                varname="SCORE",
                vartype="Decimal",
                defaultval="0",
                minvalue="0",
                maxvalue=decimal(blank.part.points),
            ),
        ),
        element(
            "respcondition",
            element("conditionvar", *bounds, element("varequal", decimal(blank.key), respident="response", case="No")),
            element("displayfeedback", linkrefid="correct", feedbacktype="Response"),
            title=digest(key, length=32),
        ),
        element(
            "respcondition",
            element("conditionvar", element("other")),
            element("setvar", "0", variablename="SCORE", action="Set"),
            element("displayfeedback", linkrefid="incorrect", feedbacktype="Response"),
            title="incorrect",
        ),
        scoremodel="SumOfScores",
    )
