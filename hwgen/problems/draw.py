"""Dealing out variants. A draw is a hash of seed, student, problem and parameter, so it is the same anywhere."""

import hashlib
import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property
from itertools import islice
from typing import TypeAlias

from flint import fmpq

from hwgen.errors import InputError
from hwgen.problems.screening import Accepted, Coincidence, Rejected, coincidences, screen
from hwgen.problems.variant import Problem, Variant

Numbers: TypeAlias = tuple[str, ...]
"""A variant's identity: its drawn values, by parameter name."""
_OWN_ATTEMPTS, _PROBES, _OFTEN = 200, 24, 0.4
_PATIENCE, _COST_OF_A_SOLVE, _COST_OF_A_DESIGN = 60_000, 20, 500


def hashed(*words: object) -> int:
    return int.from_bytes(hashlib.sha256("\0".join(map(str, words)).encode()).digest()[:16])


def numbers_of(variant: Variant) -> Numbers:
    return tuple(str(value) for _, value in sorted(variant.values.items()))


class Space:
    """All the combinations of one problem's parameters, and what has been learnt about them."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.drawn = dict(sorted(problem.template.parameters.drawn.items()))
        self.tried = 0
        self.rejections: Counter[str] = Counter()
        # Where every variant that was worked fails outright, the template is at fault, and not its ranges.
        self._worked, self._faults, self._first_fault = 0, 0, ""

    def random(self, *words: object) -> Variant:
        return Variant(self.problem, {name: p.value(hashed(*words, name) % p.size) for name, p in self.drawn.items()})

    def shuffled(self, *words: object) -> Iterator[Variant]:
        """Every combination once, in a scattered order."""
        size = self.problem.template.size
        stride = next(n for n in range(size * 618_033_989 // 10**9 + 1, 2 * size + 2) if math.gcd(n, size) == 1)
        offset = hashed(*words)
        for step in range(size):
            rest, values = (offset + step * stride) % size, {}
            for name, parameter in self.drawn.items():
                rest, index = divmod(rest, parameter.size)
                values[name] = parameter.value(index)
            yield Variant(self.problem, values)

    def screen(self, variant: Variant) -> Accepted | Rejected:
        verdict = screen(variant, lambda coincidence: coincidence in self._usual_coincidences)
        self.tried += 1
        if isinstance(verdict, Rejected):
            self.rejections.update(verdict.reasons)
            self._worked += verdict.was_solved or verdict.is_fault
            if verdict.is_fault:
                self._faults += 1
                self._first_fault = self._first_fault or verdict.reasons[0]
        return verdict

    @cached_property
    def _usual_coincidences(self) -> set[Coincidence]:
        """An exact one must hold for every variant tried. Numbers that are only alike need be so for a good share."""
        probes = list(islice(accepted_among(self.shuffled("zero"), lambda v: screen(v, lambda _: True)), _PROBES))
        counts = Counter(each for probe in probes for each in coincidences(probe))
        return {each for each, count in counts.items() if count >= len(probes) * (1 if each.is_exact else _OFTEN)}

    def failure(self) -> InputError:
        if self._first_fault and self._faults == self._worked:
            return InputError(f"{self.problem.template.origin}: {self._first_fault}")
        ranked = self.rejections.most_common(3)
        always = [reason for reason, times in ranked if times == self.tried]
        causes = always or [f"{reason} ({times / self.tried:.0%} of them)" for reason, times in ranked]
        return InputError(
            f"{self.problem.template.origin}: no usable variant in {self.tried:,} draws: {'; and '.join(causes)}. "
            "Mend that, or change the ranges in [parameters]"
        )


def accepted_among(variants: Iterable[Variant], judge: Callable[[Variant], Accepted | Rejected]) -> Iterator[Accepted]:
    """Stops early after a long run of rejections, so that impossible requirements end in a message."""
    effort = 0
    for variant in variants:
        verdict = judge(variant)
        if isinstance(verdict, Accepted):
            effort = 0
            yield verdict
            continue
        cost = _COST_OF_A_DESIGN if variant.template.spec.design else _COST_OF_A_SOLVE
        if (effort := effort + (cost if verdict.was_solved else 1)) > _PATIENCE:
            return


class Dealer:
    """Deals one problem to a class, giving no variant twice while there are others."""

    def __init__(self, problem: Problem, seed: str, number: int, elsewhere: set[Numbers]) -> None:
        """`elsewhere` holds what other problems of the assignment have drawn from the same template."""
        self.space, self.seed, self.number, self.elsewhere = Space(problem), seed, number, elsewhere
        self.uses: Counter[Numbers] = Counter()
        self.dealt = self.reused = 0
        self._usable: dict[Numbers, Mapping[str, fmpq]] = {}
        self._sweep = accepted_among(self.space.shuffled(seed, number), self.space.screen)
        self._swept = False

    def hold(self, variant: Variant) -> None:
        """Note a variant that a student has already."""
        self.uses[numbers_of(variant)] += 1

    def deal(self, student: str, own: Iterable[Numbers] = ()) -> Accepted:
        """`own` are the variants of this template that the student has, or had before a redraw."""
        own = set(own)
        chosen = self._fresh(student, own) or self._second_best(student, own)
        numbers = numbers_of(chosen.variant)
        self.dealt += 1
        self.reused += bool(self.uses[numbers])
        self.uses[numbers] += 1
        self._usable[numbers] = chosen.variant.values
        return chosen

    def _fresh(self, student: str, own: set[Numbers]) -> Accepted | None:
        def is_free(variant: Variant) -> bool:
            numbers = numbers_of(variant)
            return not self.uses[numbers] and numbers not in self.elsewhere and numbers not in own

        if self._swept:
            return None
        attempts = (self.space.random(self.seed, student, self.number, attempt) for attempt in range(_OWN_ATTEMPTS))
        if found := next(accepted_among(filter(is_free, attempts), self.space.screen), None):
            return found
        for found in self._sweep:
            self._usable[numbers_of(found.variant)] = found.variant.values
            if is_free(found.variant):
                return found
        self._swept = True
        return None

    def _second_best(self, student: str, own: set[Numbers]) -> Accepted:
        if not self._usable:
            raise self.space.failure()
        # An unused variant that the student already has can still be traded with a classmate who is dealt now.
        can_trade = self.dealt > 0

        def rank(numbers: Numbers) -> tuple[bool, int, bool]:
            uses, is_own = self.uses[numbers], numbers in own
            return is_own and (uses > 0 or not can_trade), uses, is_own

        least = min(map(rank, self._usable))
        options = sorted(numbers for numbers in self._usable if rank(numbers) == least)
        values = self._usable[options[hashed(self.seed, student, self.number) % len(options)]]
        verdict = self.space.screen(Variant(self.space.problem, values))
        assert isinstance(verdict, Accepted)
        return verdict
