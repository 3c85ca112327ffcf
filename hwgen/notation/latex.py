"""Formulas as LaTeX, written so that TeX can break a long one across lines."""

import re
from collections.abc import Iterable
from functools import lru_cache

from flint import fmpq

from hwgen.exact.formula import Atom, Formula, Scalar, factors_of
from hwgen.exact.text import bracket_terms, terms_of, under_one_root, without_untidy_constants
from hwgen.notation.numbers import WORKING_DIGITS, datum_latex, number_latex, terminates

GREEK = dict(
    zip(
        "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi pi rho sigma tau phi chi psi omega "
        "Gamma Delta Theta Lambda Sigma Phi Psi Omega".split(),
        "αβγδεζηθκλμνξπρστφχψωΓΔΘΛΣΦΨΩ",
        strict=True,
    )
)
_GREEK_NAMES = {letter: name for name, letter in GREEK.items()}
_LONGEST_FRACTION, _LONGEST_WHOLE_BITS = 90, 24


@lru_cache(maxsize=1024)
def name_latex(name: str) -> str:
    """`M0` as M with a subscript, `delta` as the Greek letter."""
    found = re.fullmatch(r"([^\W\d_]+)_?(\w*)", name)
    stem, subscript = (found[1], found[2]) if found else (name.replace("_", ""), "")
    stem = _GREEK_NAMES.get(stem, stem)
    if stem in GREEK:
        stem = rf"\{stem} "
    elif not stem.isascii():
        from anyascii import anyascii

        stem = anyascii(stem)
    subscript = re.sub(r"[^A-Za-z0-9]", "", subscript)
    if len(subscript) > 2 and subscript.islower():
        subscript = rf"\mathrm{{{subscript}}}"
    return f"{stem.strip()}_{{{subscript}}}" if subscript else stem


def designation_latex(name: str) -> str:
    """The name of a steel shape, such as W14x30."""
    pieces = re.split("[xX×]", re.sub(r"[^A-Za-z0-9.×]", "", name.replace(",", ".")))
    return r"{\times}".join(rf"\mathrm{{{piece}}}" for piece in pieces)


def joined(terms: Iterable[str]) -> str:
    """A sum of terms that carry their own minus signs."""
    text = ""
    for term in terms:
        if term and term != "0":
            text += term if not text else f" - {term[1:]}" if term[0] == "-" else f" + {term}"
    return text or "0"


def is_sum(latex: str) -> bool:
    depth = 0
    for index, character in enumerate(latex):
        depth += (character in "({[") - (character in ")}]")
        if (
            not depth
            and index
            and character in "+-"
            and latex.count(r"\langle", 0, index) == latex.count(r"\rangle", 0, index)
        ):
            return True
    return False


def wrapped(latex: str) -> str:
    return rf"\Bigl({latex}\Bigr)" if r"\frac" in latex else f"({latex})"


def times(coefficient: str, factor: str) -> str:
    """A coefficient in front of something, without a needless 1."""
    if not factor or coefficient == "0":
        return coefficient
    if is_sum(factor) or factor[0] in "-0123456789":
        if coefficient == "1":
            return factor
        factor = wrapped(factor)
    if coefficient in ("1", "-1"):
        return coefficient[:-1] + factor
    return (wrapped(coefficient) if is_sum(coefficient) else coefficient) + r"\," + factor


def formula_latex(value: Scalar) -> str:
    """The value exactly, except that a root with no tidy radical becomes a decimal."""
    if isinstance(value, fmpq):
        return _fraction(value, [], [])
    return _formula(value)


@lru_cache(maxsize=4096)
def _formula(value: Formula) -> str:
    tidy = without_untidy_constants(value)
    if isinstance(tidy, fmpq):
        return number_latex(tidy)
    return joined(map(_product, bracket_terms(tidy)))


def _root(radicand: str, degree: object) -> str:
    return rf"\sqrt{'' if str(degree) == '2' else f'[{degree}]'}{{{radicand}}}"


def _product(value: Scalar) -> str:
    if root := under_one_root(value):
        return _root(formula_latex(root[0]), root[1])
    content, factors = factors_of(value)
    if abs(content) == 1 and [power for _, power in factors] == [1] and isinstance(value, Formula):
        return _sum(value)  # l - a, and not -(a - l)
    top, bottom = list[str](), list[str]()
    for factor, power in sorted(factors, key=lambda item: _rank(item[0])):
        if len(factor.numerator) > 1:
            lead = terms_of(factor)[0][0]
            scale = lead if lead.height_bits() > 40 else fmpq(1 if lead > 0 else -1)
            content *= scale**power
            scaled = factor / scale
            assert isinstance(scaled, Formula)
            text = _raised(f"({_sum(scaled)})", abs(power))
        else:
            text = _atom_power(factor.atoms[0], abs(power))
        (top if power > 0 else bottom).append(text)
    return _fraction(content, top, bottom)


def _rank(factor: Formula | Atom) -> tuple[int, str]:
    """Constants, then loads, then lengths, as engineers write them."""
    if isinstance(factor, Formula):
        return (9, "") if len(factor.numerator) > 1 else _rank(factor.atoms[0])
    if factor.function:
        return (0 if not factor.symbols and factor.function != "log" else 8), factor.text
    return {"P": 1, "w": 1, "q": 1, "M": 1, "F": 1, "E": 2, "I": 3, "x": 6}.get(factor.text[0], 4), factor.text


def _fraction(content: fmpq, top: list[str], bottom: list[str]) -> str:
    sign, size = "-" if content < 0 else "", abs(content)
    above, below = str(size.p), str(size.q)
    if size.height_bits() >= _LONGEST_WHOLE_BITS:
        above, below = datum_latex(size) if terminates(size) else number_latex(size, WORKING_DIGITS), "1"
    brackets = [piece for piece in top if piece.startswith(r"\langle")]
    top = [piece for piece in top if piece not in brackets]
    if len("".join(top)) > _LONGEST_FRACTION:
        brackets, top = [p for p in top if p[0] == "("] + brackets, [p for p in top if p[0] != "("]
    numerator = " ".join(([] if above == "1" and top else [above]) + top)
    denominator = " ".join(([] if below == "1" else [below]) + bottom)
    if len(denominator) > 2 * _LONGEST_FRACTION:
        return rf"{sign}{numerator} {' '.join(brackets)} \big/ [{denominator}]"
    if denominator:
        return rf"{sign}\frac{{{_bare(numerator)}}}{{{_bare(denominator)}}}" + " ".join(brackets)
    if numerator == "1" and brackets:
        numerator = ""
    return sign + (numerator if sign or brackets else _bare(numerator)) + " ".join(brackets)


def _bare(latex: str) -> str:
    return latex[1:-1] if re.fullmatch(r"\([^()]*\)", latex) else latex


def _raised(base: str, power: int) -> str:
    return base if power == 1 else f"{base}^{{{power}}}"


def _sum(polynomial: Formula) -> str:
    terms = terms_of(polynomial)
    if terms[0][0] < 0:
        terms.sort(key=lambda term: term[0] < 0)
    return joined(
        _fraction(c, [_atom_power(*item) for item in sorted(powers, key=lambda item: _rank(item[0]))], [])
        for c, powers in terms
    )


def _atom_power(atom: Atom, power: int) -> str:
    arguments = [formula_latex(argument) for argument in atom.arguments]
    match atom.function:
        case "" | "pi":
            return _raised(name_latex(atom.text).strip(), power)
        case "root":
            return _raised(_root(*arguments), power)
        case "Abs":
            return _raised(f"|{arguments[0]}|", power)
        case "SingularityFunction":
            start = wrapped(arguments[1]) if is_sum(arguments[1]) else arguments[1]
            return rf"\langle {arguments[0]} - {start}\rangle^{{{int(arguments[2]) * power}}}"
        case "Integral":
            return _raised(rf"\Bigl(\int_{{{arguments[1]}}}^{{{arguments[2]}}} {arguments[0]}\,dt\Bigr)", power)
    name = {"log": "ln", "atan": "arctan", "asin": "arcsin"}.get(atom.function, atom.function)
    return _raised(rf"\{name}", power) + (f" {arguments[0]}" if arguments[0].isdigit() else wrapped(arguments[0]))
