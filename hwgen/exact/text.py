"""Values as text that both SymPy and hwgen's own expression language read."""

from flint import fmpq

from hwgen.exact.formula import ONE, Atom, Formula, Scalar, coefficients_of, evaluated, factors_of, symbols_in
from hwgen.exact.numeric import approximate, to_decimal, to_figures

DECIMAL_DIGITS = 40
Term = tuple[fmpq, list[tuple[Atom, int]]]


def terms_of(polynomial: Formula) -> list[Term]:
    """The terms of a formula that has no denominator: rising in x, with a positive one first."""
    terms = [
        (coefficient, [(atom, int(n)) for atom, n in zip(polynomial.atoms, powers, strict=True) if n])
        for powers, coefficient in polynomial.numerator.terms()
    ]
    terms.sort(key=lambda term: sum(n for atom, n in term[1] if atom.text == "x"))
    if terms[0][0] < 0 and len(terms) == 2:
        terms.reverse()
    return terms


def bracket_terms(value: Scalar) -> list[Scalar]:
    """`value` as a sum with one Macaulay bracket to a term, the plain part first."""
    terms = []
    while isinstance(value, Formula):
        places = [i for i, atom in enumerate(value.atoms) if atom.function == "SingularityFunction"]
        if not places or any(value.denominator.degrees()[place] for place in places):
            break
        rest = coefficients_of(value.atoms, value.numerator, places[-1])[0] / value.part(value.denominator)
        terms.append(value - rest)
        value = rest
    return [value, *reversed(terms)] if value or not terms else terms[::-1]


def without_untidy_constants(value: Scalar) -> Scalar:
    """With a 40-digit rational for each constant that cannot be written in radicals and familiar functions."""
    if isinstance(value, fmpq):
        return value
    untidy = [atom.function in ("CRootOf", "decimal", "Integral") and not atom.symbols for atom in value.atoms]
    if not any(untidy):
        return value
    if not symbols_in(value):
        return approximate(value)
    images: list[Scalar] = [Formula.of(atom) for atom in value.atoms]
    images = [to_figures(i, DECIMAL_DIGITS) if u else i for i, u in zip(images, untidy, strict=True)]
    return evaluated(value.numerator, images) / evaluated(value.denominator, images)


def exact_text(value: Scalar) -> str:
    if isinstance(value, fmpq):
        return str(value)
    if not symbols_in(value) and any(atom.function == "decimal" for atom in value.atoms):
        return str(to_decimal(approximate(value), DECIMAL_DIGITS))
    if value.denominator.is_one() and len(value.atoms) == 1:
        return _sum(value)
    return " + ".join(map(_product, bracket_terms(value))).replace("+ -", "- ")


def _product(value: Scalar) -> str:
    content, factors = factors_of(value)
    pieces = [(_sum(factor) if factor.atom else f"({_sum(factor)})", power) for factor, power in factors]
    return _ratio(content, sorted(pieces, key=lambda piece: (piece[0][0] == "(", piece[0])))


def _ratio(content: fmpq, pieces: list[tuple[str, int]]) -> str:
    top = [_power(text, power) for text, power in pieces if power > 0]
    bottom = [_power(text, -power) for text, power in pieces if power < 0]
    if abs(content.p) != 1 or not top:
        top.insert(0, str(abs(content.p)))
    if content.q != 1:
        bottom.insert(0, str(content.q))
    below = "" if not bottom else f"/{bottom[0]}" if len(bottom) == 1 else f"/({'*'.join(bottom)})"
    return ("-" if content < 0 else "") + "*".join(top) + below


def _power(text: str, power: int) -> str:
    return text if power == ONE else f"{text}**{power}"


def _sum(polynomial: Formula) -> str:
    terms = [_ratio(c, [(atom.text, n) for atom, n in powers]) for c, powers in terms_of(polynomial)]
    return " + ".join(terms).replace("+ -", "- ")


def under_one_root(value: Scalar) -> tuple[Scalar, int] | None:
    """A radicand and a degree, for a product whose root has been cleared of its denominator. Engineers leave it in."""
    content, factors = factors_of(value)
    if content < 0 or any(len(factor.numerator) > 1 for factor, _ in factors):
        return None
    roots = [factor.atoms[0] for factor, _ in factors if factor.atoms[0].function == "root"]
    below = symbols_in(*(factor for factor, power in factors if power < 0))
    if len(roots) != 1 or not roots[0].symbols & below:
        return None
    inside, degree = roots[0].arguments
    if not isinstance(inside, Formula) or len(inside.numerator) > 1 or not isinstance(degree, fmpq):
        return None
    return value ** int(degree), int(degree)
