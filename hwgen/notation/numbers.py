"""Numbers as people read them: rounded for working, or exact for the data of a problem."""

from decimal import Decimal

from flint import fmpq

from hwgen.exact.numeric import to_decimal

WORKING_DIGITS = 5
ANSWER_DIGITS = 4
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def terminates(value: fmpq) -> bool:
    """Whether a decimal of reasonable length is exactly this value."""
    return 10**12 % int(value.q) == 0 or (abs(value) < fmpq(1, 1000) and 10**24 % int(value.q) == 0)


def scientific(value: fmpq, digits: int, most_zeros: int = 4, most_places: int = 6) -> tuple[str, int]:
    """The digits, and a power of ten in steps of three that is 0 for numbers of ordinary size."""
    if value.q == 1 and abs(int(value.p)) < 10_000 and digits >= 4:
        return str(value), 0
    rounded = to_decimal(value, digits)
    size = rounded.adjusted()
    exponent = 0 if -most_zeros <= size < most_places or not rounded else size // 3 * 3
    return decimal_text(rounded, -exponent), exponent


def decimal_text(value: Decimal, shift: int = 0) -> str:
    """Positional notation without trailing zeros."""
    if shift:
        sign, digits, exponent = value.as_tuple()
        value = Decimal((sign, digits, int(exponent) + shift))
    text = f"{value:f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def number_latex(value: fmpq, digits: int = WORKING_DIGITS, most_places: int = 6) -> str:
    text, exponent = scientific(value, digits, most_places=most_places)
    return rf"{text}\times 10^{{{exponent}}}" if exponent else text


def number_plain(value: fmpq, digits: int = ANSWER_DIGITS) -> str:
    text, exponent = scientific(value, digits)
    return f"{text}×10{str(exponent).translate(_SUPERSCRIPTS)}" if exponent else text


def number_text(value: fmpq, digits: int = 12) -> str:
    """A plain decimal that any program reads."""
    return decimal_text(to_decimal(value, digits))


def datum_latex(value: fmpq) -> str:
    """Never rounded, so the number printed is the number solved."""
    if terminates(value):
        return number_latex(value, 60)
    return rf"{'-' if value < 0 else ''}\tfrac{{{abs(value.p)}}}{{{value.q}}}"


def datum_text(value: fmpq) -> str:
    return number_text(value, 60) if terminates(value) else str(value)


def percent(share: fmpq) -> str:
    return f"{number_text(share * 100)}%"
