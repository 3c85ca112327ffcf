"""Irrational values: roots, logarithms and the circular functions, simplified where they are rational."""

from collections.abc import Callable
from functools import partial

from flint import fmpq, fmpz, fmpz_poly

from hwgen.errors import InputError
from hwgen.exact.formula import ONE, ZERO, Atom, Formula, Scalar, factors_of, symbols_in, total
from hwgen.exact.numeric import INTEGRATION_VARIABLE, approximate, sign_at, to_decimal
from hwgen.exact.text import DECIMAL_DIGITS, exact_text

PI = Formula.of(Atom("pi", "pi"))
LARGEST_EXPONENT = 100
LARGEST_BITS = 20_000
_LARGEST_FACTORED_BITS, _LARGEST_TRIED = 600, 2**15


def _applied(function: str, rebuild: Callable[..., Scalar], *arguments: Scalar) -> Formula:
    text = f"{function}({', '.join(map(exact_text, arguments))})"
    return Formula.of(Atom(text, function, arguments, symbols_in(*arguments), rebuild))


def _small_factors(number: fmpz) -> list[tuple[int, int]]:
    """Prime factors as far as they are cheap to find; the last may be composite."""
    if number.bit_length() > _LARGEST_FACTORED_BITS:
        return [(int(number), 1)]
    return [(int(base), int(power)) for base, power in number.factor_smooth(15)]


def evidently_positive(value: Formula) -> bool:
    if not symbols_in(value):
        return sign_at(value) > 0
    return all(c > 0 for c in value.numerator.coeffs() + value.denominator.coeffs()) and all(
        atom.function in ("", "pi", "root", "exp", "Abs") for atom in value.atoms
    )


def root(value: Scalar, degree: Scalar | int = 2, *, either_sign: bool = False) -> Scalar:
    """The principal root. With `either_sign`, whichever of the two square roots is tidier."""
    n = degree if isinstance(degree, int) else int(approximate(degree))
    if (isinstance(value, fmpq) or not symbols_in(value)) and (sign := sign_at(value)) <= 0:
        if sign < 0 and n % 2 == 0:
            raise InputError("it takes the root of a negative number")
        return -root(-value, n) if sign else ZERO
    content, factors = factors_of(value)
    taken_out = kept_in = 1
    for base, power in _small_factors(abs(content.p) * content.q ** (n - 1)):
        if base > _LARGEST_TRIED and (exact := fmpz(base).root(n)) ** n == base:
            base, power = int(exact), power * n
        taken_out, kept_in = taken_out * base ** (power // n), kept_in * base ** (power % n)
    outside: Scalar = fmpq(taken_out, content.q)
    inside: Scalar = fmpq(kept_in if content > 0 else -kept_in)
    for factor, power in factors:
        taken = power // n if either_sign or evidently_positive(factor) else 0
        outside, inside = outside * factor**taken, inside * factor ** (power - n * taken)
    if inside == ONE:
        return outside
    text = f"sqrt({exact_text(inside)})" if n == 2 else f"(({exact_text(inside)})**(1/{n}))"
    reduction = (inside,) + (ZERO,) * (n - 1)
    return outside * Formula.of(Atom(text, "root", (inside, fmpq(n)), symbols_in(inside), root, reduction))


def power(base: Scalar, exponent: Scalar) -> Scalar:
    if not isinstance(exponent, fmpq):
        raise InputError("an exponent must be a plain number")
    if abs(exponent) > LARGEST_EXPONENT or exponent.q > LARGEST_EXPONENT:
        raise InputError(f"an exponent may be at most {LARGEST_EXPONENT}, with two decimals at most")
    if size_in_bits(base) * max(abs(exponent.p), exponent.q) > LARGEST_BITS:
        raise InputError("a power is too large to work with")
    return (base if exponent.q == 1 else root(base, int(exponent.q))) ** int(exponent.p)


def size_in_bits(value: Scalar) -> int:
    """A measure of how costly the value is to multiply, in which a power of an atom counts as 100 bits."""
    if isinstance(value, fmpq):
        return value.height_bits()
    sides = value.numerator, value.denominator
    return max(100 * int(side.total_degree()) + max(c.height_bits() for c in side.coeffs()) for side in sides)


def polynomial_root(minimal: fmpz_poly, index: int, near: fmpq | None = None) -> Formula:
    """The `index`-th real root, from the left, of an irreducible polynomial."""
    coefficients = [fmpq(c) for c in minimal.coeffs()]
    terms = [f"{c}*x**{n}" if n > 1 else f"{c}*x" if n else str(c) for n, c in enumerate(coefficients) if c]
    text = f"CRootOf({' + '.join(reversed(terms)).replace('+ -', '- ')}, {index})"
    reduction = tuple(-c / coefficients[-1] for c in coefficients[:-1])
    return Formula.of(Atom(text, "CRootOf", (fmpq(index), *coefficients), reduction=reduction, near=near))


def decimal(value: fmpq) -> Formula:
    """A number with no closed form, such as the root of an equation that holds logarithms."""
    return Formula.of(Atom(f"({to_decimal(value, DECIMAL_DIGITS)})", "decimal", (value,)))


def log(value: Scalar) -> Scalar:
    if not symbols_in(value) and sign_at(value) <= 0:
        raise InputError("it takes the logarithm of a number that is not positive")
    if isinstance(value, Formula):
        return _applied("log", log, value)
    primes = [(base, side * n) for number, side in ((value.p, 1), (value.q, -1)) for base, n in _small_factors(number)]
    # Logarithms of primes make equal values look equal, but many of them make formulas swell.
    if len(primes) > 2:
        return _applied("log", log, value) if value > 1 else -_applied("log", log, 1 / value)
    return total(_applied("log", log, fmpq(base)) * exponent for base, exponent in primes)


_SINES_SQUARED = {0: ZERO, 2: fmpq(1, 4), 3: fmpq(1, 2), 4: fmpq(3, 4), 6: ONE}


def sin(angle: Scalar) -> Scalar:
    turns = angle / PI
    if not isinstance(turns, fmpq):
        return _applied("sin", sin, angle)
    sign = -1 if turns.floor() % 2 else 1
    turns -= turns.floor()
    turns = min(turns, 1 - turns)
    twelfths = turns * 12
    if twelfths.q == 1 and int(twelfths) in _SINES_SQUARED:
        return root(_SINES_SQUARED[int(twelfths)]) * sign
    return _applied("sin", sin, turns * PI) * sign


def cos(angle: Scalar) -> Scalar:
    return sin(PI / 2 - angle) if isinstance(angle / PI, fmpq) else _applied("cos", cos, angle)


def tan(angle: Scalar) -> Scalar:
    return sin(angle) / cos(angle)


def _elementary(function: str, at_zero: fmpq, argument: Scalar) -> Scalar:
    if not argument:
        return at_zero
    if not symbols_in(argument):
        limit = 1 if function == "asin" else LARGEST_EXPONENT
        if function != "atan" and abs(approximate(argument)) > limit:
            raise InputError(f"the argument of {function} is too large")
    if function == "atan" and argument in (ONE, -ONE):
        return argument * PI / 4
    return _applied(function, partial(_elementary, function, at_zero), argument)


def absolute(value: Scalar) -> Scalar:
    if not symbols_in(value):
        return value * sign_at(value)
    assert isinstance(value, Formula)
    if evidently_positive(value) or evidently_positive(-value):
        return value if evidently_positive(value) else -value
    return _applied("Abs", absolute, value)


def bracket(x: Scalar, start: Scalar, exponent: Scalar) -> Scalar:
    """Macaulay's <x - start>^exponent."""
    if not isinstance(exponent, fmpq) or exponent.q != 1 or not 0 <= exponent <= LARGEST_EXPONENT:
        raise InputError("the power of a Macaulay bracket must be a small whole number, zero or more")
    if symbols_in(x - start):
        return _applied("SingularityFunction", bracket, x, start, exponent)
    return power(x - start, exponent) if sign_at(x - start) >= 0 else ZERO


def unevaluated_integral(integrand: Scalar, start: Scalar, end: Scalar) -> Scalar:
    """An integral over INTEGRATION_VARIABLE that has no tidy closed form."""
    if start == end:
        return ZERO
    text = f"Integral({exact_text(integrand)}, ({INTEGRATION_VARIABLE}, {exact_text(start)}, {exact_text(end)}))"
    symbols = symbols_in(integrand, start, end) - {INTEGRATION_VARIABLE}
    return Formula.of(Atom(text, "Integral", (integrand, start, end), symbols, unevaluated_integral))


FUNCTIONS: dict[str, Callable[[Scalar], Scalar]] = {
    "sin": sin,
    "cos": cos,
    "tan": tan,
    "log": log,
    "ln": log,
    "exp": partial(_elementary, "exp", ONE),
    "sinh": partial(_elementary, "sinh", ZERO),
    "cosh": partial(_elementary, "cosh", ONE),
    "asin": partial(_elementary, "asin", ZERO),
    "atan": partial(_elementary, "atan", ZERO),
}
"""The functions of a pure number."""
