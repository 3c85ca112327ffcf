"""XML and zip files that come out the same, byte for byte, every time."""

import hashlib
import io
import zipfile
from collections.abc import Collection, Iterable, Mapping
from typing import TypeAlias

from lxml import etree

from hwgen.figures.png import figure_png
from hwgen.figures.shapes import Figure
from hwgen.figures.svg import figure_svg
from hwgen.render.html import xml_text

Element: TypeAlias = etree._Element
_EPOCH = (1980, 1, 1, 0, 0, 0)


def element(tag: str, /, *children: Element | str, **attributes: str) -> Element:
    """Text is escaped. A trailing _ lets an attribute be a Python keyword."""
    made = etree.Element(tag, {name.rstrip("_"): xml_text(value) for name, value in attributes.items()})
    for child in children:
        if isinstance(child, str):
            made.text = xml_text(child)
        else:
            made.append(child)
    return made


def xml_bytes(root: Element, namespace: str = "") -> bytes:
    """`namespace` becomes the default for every element that has none."""
    if namespace:
        root.set("xmlns", namespace)
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8")


def manifest(identifier: str, schema: tuple[str, str], resources: Iterable[Element]) -> Element:
    """Of an IMS content package. `schema` is a name and a version."""
    metadata = element("metadata", element("schema", schema[0]), element("schemaversion", schema[1]))
    return element(
        "manifest",
        metadata,
        element("organizations"),
        element("resources", *resources),
        identifier=f"{identifier}-manifest",
    )


def zip_bytes(files: Mapping[str, bytes | str], executable: Collection[str] = (), comment: bytes = b"") -> bytes:
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        archive.comment = comment
        for name, content in files.items():
            member = zipfile.ZipInfo(name, _EPOCH)
            member.create_system, member.external_attr = (3, (0o100755 if name in executable else 0o100644) << 16)
            archive.writestr(
                member, content, zipfile.ZIP_STORED if name.endswith((".png", ".pdf")) else zipfile.ZIP_DEFLATED
            )
    return output.getvalue()


class Images:
    """The PNG files of a package. One that is used twice is stored once."""

    def __init__(self) -> None:
        self.files: dict[str, bytes] = {}

    def add(self, figure: Figure) -> str:
        name = f"fig-{hashlib.sha256(figure_svg(figure).encode()).hexdigest()[:16]}.png"
        if name not in self.files:
            self.files[name] = figure_png(figure)
        return name
