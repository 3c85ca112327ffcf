"""Browsers never break a formula, so a long one is cut into several that can go on to the next line."""

from lxml import etree

_EMPTY = '<math xmlns="http://www.w3.org/1998/Math/MathML"/>'
_RELATIONS, _SIGNS, _LONGEST = {"=", "⇒", "≈", "≤", "≥"}, {"+", "−"}, 10


def wrappable(mathml: str) -> str:
    if not mathml.startswith("<math"):
        return mathml
    row = etree.fromstring(mathml)
    while len(row) == 1 and etree.QName(row[0]).localname == "mrow":
        row = row[0]
    pieces, length = [etree.fromstring(_EMPTY)], 0
    for element in list(row):
        is_operator = etree.QName(element).localname == "mo"
        if is_operator and length and (element.text in _RELATIONS or (element.text in _SIGNS and length > _LONGEST)):
            element.set("form", "infix")
            pieces.append(etree.fromstring(_EMPTY))
            length = 0
        length += len("".join(map(str, element.itertext())))
        pieces[-1].append(element)
    return "<wbr>".join(etree.tostring(piece, encoding="unicode") for piece in pieces)
