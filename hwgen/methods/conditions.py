"""Linear conditions, solved in the order that a person would take, with every stage shown."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from flint import fmpq

from hwgen.beam.layout import MECHANISM
from hwgen.equations.factoring import gathered
from hwgen.equations.line import Line, line
from hwgen.equations.linear import KNOWN, Form, combine, form_of
from hwgen.equations.pen import is_short_decimal, length_in_terms
from hwgen.equations.tree import (
    NOUGHT,
    Expr,
    Power,
    Product,
    Quotient,
    Symbol,
    add,
    grouped,
    has_rounded,
    put,
    terms_of,
    termwise,
    walk,
    whole,
)
from hwgen.errors import InputError
from hwgen.exact.formula import ONE, ZERO, Scalar
from hwgen.exact.linear import vanishes
from hwgen.figures.description import in_words
from hwgen.methods.desk import Desk
from hwgen.methods.scaling import Match, matching_multiple, scaling_words, tidying_divisors, why_scaled
from hwgen.methods.steps import Topic
from hwgen.notation.units import Dimension

Unknowns = Mapping[str, Dimension | None]
_MOST_TERMS, _MOST_TOGETHER = 6, 3
_ROMAN = [(50, "l"), (40, "xl"), (10, "x"), (9, "ix"), (5, "v"), (4, "iv"), (1, "i")]


class Condition(NamedTuple):
    """An equation, and in LaTeX what it says."""

    label: str
    left: Expr
    right: Expr = NOUGHT
    original: tuple[Expr, Expr] | None = None
    """Its sides before known values went in, where those would leave it hard to recognise."""
    lead: str = ""
    """The text of a step of its own, if it is not of one kind with the others."""

    def knowing(self, values: Mapping[str, Expr]) -> "Condition":
        return self._replace(left=put(self.left, values), right=put(self.right, values)) if values else self

    def form(self) -> Form:
        return combine((form_of(self.left), 1), (form_of(self.right), -1))


def _divides(form: Form, name: str) -> bool:
    """Whether dividing by this unknown's coefficient leaves those of the others short."""
    ratios = [c / form[name] for other, c in form.items() if other]
    return all(isinstance(ratio, fmpq) and is_short_decimal(ratio) for ratio in ratios)


def _in_brackets(expressed: Mapping[str, Expr], equation: Condition) -> dict[str, Expr]:
    """A sum that goes in for a whole term is kept together, so that it can be seen."""
    alone = {term.latex for term in terms_of(equation.left) if type(term) is Symbol}
    return {name: grouped(e) if name in alone and len(terms_of(e)) > 1 else e for name, e in expressed.items()}


def _has_powers(condition: Condition) -> bool:
    return any(type(each) is Power for side in (condition.left, condition.right) for each in walk(side))


def _is_rounded(condition: Condition) -> bool:
    return has_rounded(condition.left) or has_rounded(condition.right)


def _roman(number: int) -> str:
    size, letters = next(pair for pair in _ROMAN if pair[0] <= number)
    return letters + (_roman(number - size) if number > size else "")


def solve_conditions(
    desk: Desk,
    text: str,
    conditions: Sequence[Condition],
    unknowns: Unknowns,
    topic: Topic = "conditions",
    unwanted: Collection[str] = (),
) -> dict[str, Expr]:
    """Each unknown as later lines are to write it. Any other unknown in the conditions stays in the results.

    One that is `unwanted` is eliminated like the rest, but its value is not worked out afterwards.
    """
    solver = _Solver(desk, unknowns, unwanted, text, topic)
    if together := solver.solve_singly(conditions):
        solver.solve_together(together)
    if unknowns.keys() - solver.solved.keys():
        raise InputError(MECHANISM)
    return solver.solved


class _Solver:
    """Takes first whatever has one unknown, and the rest by substitution."""

    def __init__(self, desk: Desk, unknowns: Unknowns, unwanted: Collection[str], text: str, topic: Topic) -> None:
        self.desk, self.pen, self.unknowns, self.unwanted = desk, desk.pen, unknowns, unwanted
        self.solved: dict[str, Expr] = {}
        self._text, self._topic = text, topic
        self._leads: list[str] = []
        self._has_rounded = False
        """Whether an equation that is solved with others has rounded numbers, among which fractions would be odd."""

    def _introduce(self, condition: Condition) -> None:
        """Starts a step, unless the one in hand is for conditions of this kind."""
        lead = condition.lead or self._text
        if self._leads[-1:] != [lead]:
            self.desk.say("Go on with the other conditions." if lead in self._leads else lead, topic=self._topic)
            self._leads.append(lead)

    def _open(self, form: Form) -> list[str]:
        """The unknowns that are still to be found."""
        present = (name for name in form if name in self.unknowns and name not in self.solved)
        return [name for name in present if not vanishes(self.pen.in_full(form[name]))]

    def _rearranged(self, form: Form, name: str) -> Form:
        return combine(({other: c for other, c in form.items() if other != name}, -ONE / form[name]))

    def _settle(self, name: str, value: Form, *working: Expr) -> Line:
        is_number = value.keys() <= {KNOWN}
        written = self.pen.form(value, shares=True)
        self.solved[name] = self.pen.named(name, value.get(KNOWN, ZERO)) if is_number else written
        sides = self.pen.result(value, self.unknowns[name]) if is_number else (written,)
        is_long = is_number and working and self.pen.symbolic and length_in_terms(value.get(KNOWN, ZERO)) > _MOST_TERMS
        return line(name, *working, *([] if is_long else sides))

    def _collected(self, form: Form, known: Expr | None = None) -> Condition:
        """With the unknowns on the left, the first of them positive."""
        unknown = {name: c for name, c in form.items() if name}
        sign = 1 if known else self.pen.sign(next(iter(unknown.values())))
        right = known or self.pen.value(-sign * form.get(KNOWN, ZERO))
        return Condition("", self.pen.form(combine((unknown, sign)), in_decimals=self._has_rounded), right)

    def _subtract(self, first: Condition, second: Condition, expressed: dict[str, Expr]) -> bool:
        """Two equations in two unknowns, of which one has the same coefficient in both. Returns whether they are."""
        one, other = first.form(), second.form()
        names = self._open(one)
        if self.pen.symbolic or len(names) != 2 or set(names) != set(self._open(other)):
            return False
        shared = next((name for name in names if one[name] == other[name]), None)
        if shared is None:
            return False
        kept = next(name for name in names if name != shared)
        if self.pen.sign(one[kept] - other[kept]) < 0:
            (first, one), (second, other) = (second, other), (first, one)
        difference = combine((one, 1), (other, -1))
        left = self.pen.decimal(difference[kept]) * Symbol(kept)
        if not all(isinstance(c := each[kept], fmpq) and c.q == 1 for each in (one, other)):
            left = grouped(self.pen.decimal(one[kept]) - self.pen.decimal(other[kept])) * Symbol(kept)
        result = self._settle(kept, self._rearranged(difference, kept))
        source, form = min((first, one), (second, other), key=lambda each: each[1][kept] not in (1, -1))
        text = f"Subtract ({second.label}) from ({first.label}), which removes ${shared}$."
        text += "" if shared in self.unwanted else f" Then ({source.label}) gives ${shared}$."
        if type(left) is Symbol:
            self.desk.say(text, line(left, first.right - second.right, *result.sides[1:]))
        else:
            self.desk.say(text, line(left, first.right - second.right, then=result))
        expressed[shared] = self._over_its_coefficient(form, shared)
        return True

    def _solved_for(self, form: Form, name: str) -> Expr:
        """Still over its coefficient, unless dividing by that leaves short numbers."""
        if self.pen.symbolic or _divides(form, name):
            return self.pen.form(self._rearranged(form, name), in_decimals=self._has_rounded)
        return self._over_its_coefficient(form, name)

    def _over_its_coefficient(self, form: Form, name: str) -> Expr:
        size = form[name] * self.pen.sign(form[name])
        others = self.pen.form(combine((self._rearranged(form, name), size)), in_decimals=self._has_rounded)
        return others / self.pen.decimal(size)

    def _leading_to(self, condition: Condition, name: str, result: Line, label: str) -> Line:
        """An unknown that stands in several terms is collected first."""
        form = condition.form()
        times = sum(each == Symbol(name) for side in condition[1:3] if side for each in walk(side))
        if times > 1 and form.keys() <= {name, KNOWN} and not self.pen.is_long(form.get(KNOWN, ZERO)):
            left, right = self._collected(form)[1:3]
            result = line(left, right, then=result)
            seems_a_slip = right == -condition.right  # As if the known side had only lost its sign.
            if len(shares := self._shares_of(name, condition)) > (1 if self.pen.symbolic or seems_a_slip else 3):
                # Where they are formulas or many, the reader should see what each term brings.
                gathering = grouped(add(*shares)) * Symbol(name)
                if not self.pen.symbolic:
                    result = line(gathering, self._known_terms(condition, name), then=result)
                elif length_in_terms(form[name]):
                    result.sides = gathering, right
        return line(condition.left, condition.right, label=label, then=result)

    def _shares_of(self, name: str, condition: Condition) -> list[Expr]:
        """The coefficient of an unknown in each term, with the signs that make their sum positive."""
        sign = self.pen.sign(condition.form()[name])
        terms = [*terms_of(condition.left), *(-term for term in terms_of(condition.right))]
        return [self.pen.decimal(c * sign) for term in terms if (c := form_of(term).get(name))]

    def _known_terms(self, condition: Condition, name: str) -> Expr:
        """What each term brings to the right-hand side, once the unknown is gathered on the left."""
        sign = self.pen.sign(condition.form()[name])
        terms = [*terms_of(condition.right), *(-term for term in terms_of(condition.left))]
        return add(*(self.pen.decimal(form_of(term).get(KNOWN, ZERO) * sign) for term in terms))

    def _known_part(self, condition: Condition) -> Expr:
        """As it is written, once it is moved to the right."""
        nothing = dict.fromkeys(condition.form(), NOUGHT)
        left, right = put(condition.left, nothing), put(condition.right, nothing)
        if isinstance(left, Product) and left.factors[1:] == (right,):
            return (whole(1) - left.factors[0]) * right
        return right + termwise(left, -1)

    def solve_singly(self, conditions: Sequence[Condition]) -> list[Condition]:
        waiting = [(condition, condition.form()) for condition in conditions]
        while found := next((item for item in waiting if len(self._open(item[1])) == 1), None):
            waiting = [item for item in waiting if item is not found]
            condition, name = found[0].knowing(self.solved), self._open(found[1])[0]
            form, working = condition.form(), []
            if form.keys() == {name, KNOWN} and self.pen.is_long(form[KNOWN] / form[name]):
                sign = self.pen.sign(form[name])
                working.append(termwise(self._known_part(condition), sign) / self.pen.value(form[name] * sign))
            elif form.keys() == {name, KNOWN} and self.pen.symbolic:
                working += gathered(self.pen, self._known_part(condition), form[name])
            value = self._rearranged(form, name)
            if name[0] in "CK" and not _is_rounded(condition):
                self.pen.keep_fractions(value.values())  # A constant that comes from exact numbers stays exact.
            result = self._settle(name, value, *working)
            self._introduce(condition)
            self.desk.add(self._leading_to(condition, name, result, condition.label))
        return [condition.knowing(self.solved) for condition, form in waiting if self._open(form)]

    def solve_together(self, conditions: Sequence[Condition]) -> None:
        expressed: dict[str, Expr] = {}
        others = [condition for condition in conditions if not self._express(condition, expressed)]
        short, others = self._short_and_long(others)
        numbered = self._all_numbered(others, expressed)
        equations, tags = {each.label: each for each in numbered}, [f"({each.label})" for each in numbered]
        which = in_words(tags) if len(tags) < 4 else f"{tags[0]} to {tags[-1]}"
        for condition in short:
            self._introduce(condition)
            self._eliminate(condition, expressed, condition.label)
            equations = self._with_multiple_merged(equations, expressed)
        if short:
            self.desk.say(f"Put these into {in_words([f'({tag})' for tag in equations])}.")
        elif len(numbered) == 2 and self._subtract(numbered[0], numbered[1], expressed):
            equations = {}
        else:
            self.desk.say(f"Solve {which}{' by substitution' * (len(tags) > 1)}.")
        while equations:
            tag = min(equations, key=lambda tag: self._difficulty(equations[tag], expressed))
            self._eliminate(equations.pop(tag), expressed)
            if len(equations) > 2:
                equations = self._with_multiple_merged(equations, expressed)
        for name, expression in reversed(expressed.items()):
            numbers = put(expression, self.solved)
            working = self._settle(name, form_of(numbers), numbers)
            if name not in self.unwanted:
                self.desk.add(working)

    def _short_and_long(self, conditions: list[Condition]) -> tuple[list[Condition], list[Condition]]:
        """Among many equations, those of statics and of hinges are short, and each gives an unknown at once."""
        long = [each for each in conditions if not each.lead]
        if self.pen.symbolic or len(conditions) <= _MOST_TOGETHER or not long:
            return [], conditions
        return [each for each in conditions if each.lead], long

    def _all_numbered(self, conditions: Sequence[Condition], expressed: Mapping[str, Expr]) -> list[Condition]:
        """Writes them down, scaled so that they are easy to solve together."""
        forms = [condition.knowing(expressed).form() for condition in conditions]
        divisors = [ONE] * len(forms) if self.pen.symbolic else tidying_divisors(forms)
        # A power of the span can be divided out only where it is still in view.
        is_multiplied_out = not self.pen.symbolic and not any(map(_has_powers, conditions))
        match = matching_multiple(forms) if is_multiplied_out and set(divisors) != {ONE} else None
        divisors = [ONE, ONE] if match else divisors
        numbered = []
        for condition, divisor in zip(conditions, divisors, strict=True):
            numbered.append(self._numbered(condition, expressed, divisor))
            if divisor != 1:
                self.desk.say_also(self.desk.first_time(why_scaled(divisor)))
        self._has_rounded = any(_is_rounded(each) for each in numbered)
        if match and match.divisor != 1:
            numbered[match.which] = self._divided(numbered[match.which], match)
        return numbered

    def _divided(self, equation: Condition, match: Match) -> Condition:
        tag = _roman(self.desk.next_number("equation"))
        divided = self._collected(combine((equation.form(), ONE / match.divisor)))._replace(label=tag)
        self.desk.say(
            f"Divide ({equation.label}) by ${self.pen.text(match.divisor)}$, so that ${match.unknown}$ has the same"
            " coefficient as in the other equation.",
            Line((equation.left, equation.right), then=line(divided.left, divided.right), tag=tag),
        )
        return divided

    def _with_multiple_merged(
        self, equations: Mapping[str, Condition], expressed: dict[str, Expr]
    ) -> dict[str, Condition]:
        """If the last unknown was found to be a multiple of another, their terms merge before more goes in."""
        last = dict(list(expressed.items())[-1:])
        names = {name for pair in last.items() for name in (pair[0], *form_of(pair[1]))}
        merged = dict(equations)
        for tag, equation in equations.items() if len(names) == 2 and KNOWN not in names else ():
            if names <= equation.form().keys():
                substituted, new_tag = equation.knowing(last), _roman(self.desk.next_number("equation"))
                merged[new_tag] = self._collected(substituted.form())._replace(label=new_tag)
                del merged[tag]
                label = rf"\text{{With that, ({tag}) becomes}}"
                self.desk.add(Line((merged[new_tag].left, merged[new_tag].right), label, tag=new_tag))
        return merged

    def _express(self, condition: Condition, expressed: dict[str, Expr]) -> bool:
        """A condition that has one unknown alone on a side needs no rearranging. Returns whether it was such a one."""
        used = {name for each in expressed.values() for name in form_of(each)}
        for alone, other in (condition.left, condition.right), (condition.right, condition.left):
            name, form = alone.latex if isinstance(alone, Symbol) else "", form_of(other)
            if name in self.unknowns and name not in {*form, *used, *expressed} and form.keys().isdisjoint(expressed):
                expressed[name] = self.pen.form(form)
                is_tidy = alone is condition.left and not any(type(each) is Power for each in walk(other))
                self._introduce(condition)
                then = None if is_tidy and self.pen.symbolic else line(name, expressed[name])
                self.desk.add(line(condition.left, condition.right, label=condition.label, then=then))
                return True
        return False

    def _numbered(self, condition: Condition, expressed: Mapping[str, Expr], divisor: Scalar) -> Condition:
        """Writes it down with its terms collected. Its label is then its number."""
        self._introduce(condition)
        substituted, tag = condition.knowing(expressed), _roman(self.desk.next_number("equation"))
        form, known, meaning = combine((substituted.form(), ONE / divisor)), None, []
        if self.pen.is_long(form.get(KNOWN, ZERO)):
            name = f"{self.desk.names.free('S', 'T', 'Z')}_{{{self.desk.next_number('sum')}}}"
            known = self.pen.named(name, -form[KNOWN], always=True)
            meaning.append(line(name, self._known_part(substituted), label=r"\text{where}"))
            self.desk.say_also(self.desk.first_time("Give each long group of known terms a name."))
        equation = self._collected(form, known)._replace(label=tag)
        sign = self.pen.sign(next(c for name, c in form.items() if name))
        scaling = scaling_words(self.pen, divisor * sign, substituted.left - substituted.right) if divisor != 1 else ""
        then = line(equation.left, equation.right, label=scaling)
        if substituted != condition:
            then = line(substituted.left, substituted.right, then=then)
        sides = condition.original or (condition.left, condition.right)
        self.desk.add(Line(sides, condition.label, then, tag=tag), *meaning)
        return equation

    def _difficulty(self, equation: Condition, expressed: Mapping[str, Expr]) -> tuple[int, int, bool, bool]:
        form = equation.form()
        names = self._open(form)
        if len(self._open(equation.knowing(expressed).form())) == 1:
            return 0, 0, False, False  # It gives a value at once.
        needs_dividing = all(form[name] not in (1, -1) for name in names)
        needs_rounding = not any(_divides(form, name) for name in names)
        return len([name for name in names if name not in expressed]), len(names), needs_dividing, needs_rounding

    def _eliminate(self, equation: Condition, expressed: dict[str, Expr], own_label: str = "") -> None:
        """Puts in all that has been expressed, and expresses one more unknown. `own_label` stands for a number."""
        for name in self._open(equation.form()):
            self._bring_up_to_date(name, expressed)
        substituted = equation.knowing(_in_brackets(expressed, equation) | self.solved)
        form = substituted.form()
        if not (names := self._open(form)):
            return
        uses = [name for each in expressed.values() for name in form_of(each)]
        forces = sorted(name for name in names if name[0] == "R")
        name = min(
            [*(name for name in names if name not in forces), *reversed(forces)],
            key=lambda name: (uses.count(name), form[name] not in (1, -1), not _divides(form, name), name[0] in "RM"),
        )
        value, label = self._rearranged(form, name), own_label or rf"\text{{Into ({equation.label})}}"
        if len(names) == 1:
            self.desk.add(self._leading_to(substituted, name, self._settle(name, value), label))
            return
        expressed[name] = self._solved_for(form, name)
        result = line(name, *([] if self.pen.symbolic else [self._over_its_coefficient(form, name)]), expressed[name])
        if substituted == equation and not own_label:
            result.label = rf"\text{{From ({equation.label})}}"
            self.desk.add(result)
        else:
            self.desk.add(line(substituted.left, substituted.right, label=label, then=result))

    def _bring_up_to_date(self, name: str, expressed: dict[str, Expr]) -> None:
        """An unknown may have been expressed by others that have since been expressed themselves."""
        if name not in expressed:
            return
        stale = [other for other in form_of(expressed[name]) if other in expressed or other in self.solved]
        for other in stale:
            self._bring_up_to_date(other, expressed)
        if stale:
            substituted = put(expressed[name], expressed | self.solved)
            form = form_of(substituted)
            if self._open(form):
                # A fraction that went in stays whole, to be worked out once at the end.
                has_fraction = not self.pen.symbolic and any(type(each) is Quotient for each in walk(substituted))
                expressed[name] = substituted if has_fraction else self.pen.form(form, in_decimals=self._has_rounded)
                self.desk.add(line(name, substituted, expressed[name]))
            else:
                del expressed[name]
                self.desk.add(self._settle(name, form, substituted))
