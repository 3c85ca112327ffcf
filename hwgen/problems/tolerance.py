"""How far from the key an answer may lie. Always measured from the key, inclusive and exact."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from flint import fmpq

from hwgen.errors import InputError
from hwgen.exact.formula import ZERO
from hwgen.exact.numeric import approximate, from_decimal, to_decimal
from hwgen.notation.numbers import number_text
from hwgen.notation.units import Unit, parse_unit

DEFAULT_TOLERANCE = "1%"
_FORM = re.compile(r"(±|\+/?-)?\s*(\d{1,12}(?:[.,]\d{0,20})?|\.\d{1,20})((?:[eE][+-]?\d\d?)?)\s*(.*)")
_FIGURES = re.compile(r"s\.? ?f\.?|sig(?:nificant|\.)?[ -]?(?:fig(?:ure)?|digit)s?\.?", re.IGNORECASE)


@dataclass(frozen=True)
class Tolerance:
    kind: Literal["relative", "absolute", "figures"]
    amount: fmpq
    unit: Unit | None = None
    """Of an absolute tolerance; None means the unit of the answer."""

    def suits(self, unit: Unit) -> bool:
        return self.unit is None or (self.unit.dimension == unit.dimension)

    def band(self, size: fmpq, unit: Unit) -> fmpq:
        """The half-width about a key of this size, in the key's unit."""
        if self.kind == "relative":
            return abs(size) * self.amount
        if self.kind == "absolute":
            return approximate(self.amount * self.unit.factor / unit.factor) if self.unit else self.amount
        return fmpq(10) ** (to_decimal(size, 60).adjusted() - int(self.amount) + 1) / 2 if size else ZERO

    def __str__(self) -> str:
        if self.kind == "figures":
            return f"{self.amount} significant figures"
        if self.kind == "relative":
            return f"{number_text(self.amount * 100)}%"
        return f"±{number_text(self.amount)} {self.unit.plain if self.unit else ''}".strip()


@lru_cache(maxsize=256)
def parse_tolerance(text: str, *, on_part: bool = False) -> Tolerance:
    if found := _FORM.fullmatch(text.strip()):
        amount, rest = from_decimal(found[2].replace(",", ".") + found[3]), found[4]
        if rest in ("%", "percent") and amount < 100:
            return Tolerance("relative", amount / 100)
        if _FIGURES.fullmatch(rest) and amount.q == 1 and 1 <= amount <= 15:
            return Tolerance("figures", amount)
        if not rest and (found[1] or on_part):
            return Tolerance("absolute", amount)
        if rest and rest[0] != "%" and not _FIGURES.fullmatch(rest):
            return Tolerance("absolute", amount, parse_unit(rest))
    raise InputError(f'`{text}` is not a tolerance; write "1%", "0.05 mm" or "3 sig figs", in quotes')
