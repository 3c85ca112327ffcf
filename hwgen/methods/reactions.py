"""The reactions of the real beam: by equilibrium as far as that goes, and by the method's own route after that."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial

from hwgen.equations.line import line
from hwgen.equations.linear import form_of, value_of
from hwgen.equations.tree import Expr, Symbol, add, put
from hwgen.equations.writing import latex
from hwgen.exact.formula import Scalar, symbol, symbols_in
from hwgen.figures.beam_figure import free_body_diagram
from hwgen.figures.captions import Captions
from hwgen.figures.description import in_words
from hwgen.methods.conditions import Condition
from hwgen.methods.desk import Desk, once
from hwgen.methods.equilibrium import Equilibrium
from hwgen.methods.loading import Loading
from hwgen.methods.statics import Statics
from hwgen.notation.latex import name_latex
from hwgen.notation.printer import Printer
from hwgen.notation.units import Dimension


class Reactions:
    """Finds reactions as they come to be needed."""

    def __init__(self, desk: Desk, statics: Statics, solve_redundants: Callable[[], Mapping[str, Expr]]) -> None:
        self.desk, self.statics, self._solve_redundants = desk, statics, solve_redundants
        self.loading = Loading.of(desk, statics)
        self.equilibrium = Equilibrium(self.loading, statics)
        self.expressions: dict[str, Expr] = {}
        """Reactions that a method has already written in terms of its redundants."""

    @property
    def found(self) -> dict[str, Expr]:
        return self.equilibrium.found

    @once
    def state_units(self) -> None:
        desk, system = self.desk, self.desk.pen.system
        if system and (conversions := desk.setting.data.conversions()):
            desk.say(f"Work in {system.force} and {system.length} throughout.", *conversions, topic="units")
        elif system:
            desk.say_next(f"Work in {system.force} and {system.length}.")
        if length := desk.pen.length:
            names = sorted(symbols_in(desk.layout.beam.length))
            terms = [Symbol(name_latex(name).strip(), symbol(name)) for name in names]
            desk.say("Give the length of the beam a name.", line(length.latex, add(*terms)))

    @once
    def draw_free_body(self, *, with_symmetry: bool = True) -> None:
        desk = self.desk
        captions = Captions(
            desk.layout,
            Printer(desk.pen.system, desk.pen.symbolic and not desk.pen.in_decimals),
            exact=False,
            knows_balance=True,
        )
        text = "Draw the free-body diagram, with each reaction in its positive direction."
        text += self.symmetry() if with_symmetry else ""
        desk.say(text, sketch=partial(free_body_diagram, captions), topic="free-body")

    def symmetry(self) -> str:
        """A sentence with a space before it, the first time."""
        pairs = [
            f"${name} = {latex(Symbol(same).signed(sign))}$" for name, (same, sign) in self.statics.mirrors.items()
        ]
        about = self.desk.names.middle()
        text = f"The beam and its loads are symmetric about {about}, so {in_words(pairs)}."
        return self.desk.first_time(text) if pairs else ""

    def left_unknown(self, names: Iterable[str]) -> str:
        """Sentences with a space before them, if equilibrium has left any of these open."""
        unknown = [f"${name}$" for name in dict.fromkeys(names) if name not in self.found]
        if not unknown:
            return ""
        if self.statics.is_symmetric:
            return (
                f"{self.indeterminacy()} With symmetry, only {in_words(unknown)}"
                f" {'is' if len(unknown) == 1 else 'are'} left unknown."
            )
        text = f"{self.indeterminacy()} Keep {in_words(unknown)} as {'an unknown' if len(unknown) == 1 else 'unknowns'}"
        has_spare = len(unknown) > self.desk.layout.indeterminacy
        return text + (" for now; equilibrium will link them later." if has_spare else ".")

    def indeterminacy(self) -> str:
        """A sentence with a space before it, the first time."""
        layout = self.desk.layout
        if self.desk.has_said("degree"):
            return self.desk.first_time(f"As found above, the beam is indeterminate to degree {layout.indeterminacy}.")
        count, equations = len(layout.restraints), 2 + len(layout.hinges)
        hinges = f", counting {'the hinge' if len(layout.hinges) == 1 else 'the hinges'}" if layout.hinges else ""
        return self.desk.first_time(
            f"With {count} reactions and {equations} equations of equilibrium{hinges}, the beam is statically"
            f" indeterminate to degree {layout.indeterminacy}."
        )

    def find_determinate(self, names: Iterable[str]) -> dict[str, Expr]:
        """Those of them that equilibrium alone gives. Returns all that is known."""
        if names := list(names):
            self.draw_free_body()
        return self.equilibrium.find(self.equilibrium.within_reach(names) if self.desk.layout.indeterminacy else names)

    def if_needed(self, name: str) -> Expr:
        """For a support's condition, which holds the reaction only if it is a spring. It may still be unknown."""
        same, sign = self.statics.mirrors.get(name, (name, 1))
        if self.statics.held[name][1].flexibility:
            self.find_determinate([same])
        return self.found.get(same, Symbol(same)).signed(sign)

    def find(self, names: Sequence[str]) -> dict[str, Expr]:
        """Returns all that is known."""
        if self.desk.layout.indeterminacy and self.equilibrium.within_reach(names) != list(names):
            self._redundants()
        if expressed := [name for name in names if name in self.expressions and name not in self.found]:
            redundants, wanted = ([f"${name}$" for name in each] for each in (self.statics.redundants, expressed))
            self.desk.say(f"Put {in_words(redundants)} back into what equilibrium gave for {in_words(wanted)}.")
            for name in expressed:
                numbers = put(self.expressions[name], self.found)
                result = self.desk.pen.result(form_of(numbers), self.statics.dimension(name))
                self.desk.add(line(name, self.expressions[name], numbers, *result))
                self.found[name] = self.desk.pen.named(name, value_of(numbers))
        if any(name not in self.found for name in names):
            self.draw_free_body()
            if sentence := self.symmetry():
                self.desk.say_next(sentence.strip())
        return self.equilibrium.find(names)

    @once
    def _redundants(self) -> dict[str, Scalar]:
        solved = {name: value for name, value in self._solve_redundants().items() if name in self.statics.held}
        self.found.update(solved)
        return {name: self.desk.pen.in_full(value_of(value)) for name, value in solved.items()}

    def tell(self, name: str) -> Scalar:
        same = self.statics.mirrors.get(name, (name, 1))[0]
        value = value_of(self.find([same])[same])
        return value if same == name else self.by_symmetry(name, value)

    @once
    def by_symmetry(self, name: str, mirror_value: Scalar) -> Scalar:
        same, sign = self.statics.mirrors[name]
        result = self.desk.pen.measure(mirror_value * sign, self.statics.dimension(name))
        self.desk.say("By symmetry,", line(name, Symbol(same).signed(sign), result))
        return mirror_value * sign

    @once
    def values(self) -> dict[str, Scalar]:
        """All of them. Only the finding of the redundants is told."""
        return self.statics.completed(self._redundants() if self.desk.layout.indeterminacy else {})

    def completing(
        self, conditions: Sequence[Condition], unknowns: dict[str, Dimension | None], used: Iterable[str]
    ) -> list[Condition]:
        """The conditions, and equilibrium for the reactions that are `used` or in them. Those join the unknowns."""
        present = {*used, *(name for condition in conditions for name in condition.form())}
        names = [name for name in self.statics.held if name in present and name not in self.found]
        unknowns.update({name: self.statics.dimension(name) for name in names})
        balances = self.equilibrium.balances_among(names) if names else []
        count = "one more equation" if len(balances) == 1 else "the other equations"
        leads = [f"{balance.words}.{self.equilibrium.rules([balance])}" for balance in balances]
        leads[:1] = [f"Equilibrium supplies {count}. {lead}" for lead in leads[:1]]
        own = [self.equilibrium.condition(each)._replace(lead=lead) for each, lead in zip(balances, leads, strict=True)]
        return [*conditions, *own]
