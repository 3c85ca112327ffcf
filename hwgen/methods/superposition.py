"""Superposition of tabulated cases, on a cantilever or a simple span with overhangs."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from hwgen.beam.layout import Layout, Station, midspan_words
from hwgen.beam.response import CurveKind
from hwgen.equations.line import Line, line
from hwgen.equations.linear import form_of, value_of
from hwgen.equations.tree import NOUGHT, Expr, Symbol, add, put, termwise
from hwgen.equations.writing import latex
from hwgen.exact.formula import ONE, Scalar, X
from hwgen.exact.lazy import lazy
from hwgen.figures.description import in_words
from hwgen.figures.loaded_beam import Arrow, LoadedBeam, Ruler
from hwgen.figures.shapes import Figure
from hwgen.methods.case_effects import Effect, element_name
from hwgen.methods.conditions import Condition, solve_conditions
from hwgen.methods.desk import once
from hwgen.methods.equilibrium import Equilibrium
from hwgen.methods.load_cases import Case, Member, action_cases, spread_cases
from hwgen.methods.load_table import TABLE
from hwgen.methods.loading import Action, Body, Loading, Place, Spread, node_place
from hwgen.methods.method import Method
from hwgen.methods.names import station_at
from hwgen.methods.rigidity import TIMES_EI
from hwgen.methods.sketches import arrow_of, band_of, gaps, share
from hwgen.methods.statics import Statics
from hwgen.methods.supports import clauses, gives_way, held_kind
from hwgen.notation.units import MOMENT

_SKETCH_WIDTH = 190


class Superposition(Method):
    """A redundant is one more load on the released beam."""

    name, title = "superposition", "Superposition"

    @classmethod
    def obstacle(cls, layout: Layout) -> str | None:
        if layout.hinges or not layout.is_uniform:
            return "an internal hinge" if layout.hinges else "EI that changes along the beam"
        statics = Statics(layout)
        (first, one), (second, other) = (statics.held[name] for name in statics.kept)
        if first != second and (one.is_moment or other.is_moment):
            return "a guide or a rotational spring in place of a second support"
        return None

    @lazy
    def _roots(self) -> list[int]:
        """The supports of the released beam: one fixed, or two simple."""
        return sorted({self.statics.held[name][0] for name in self.statics.kept})

    @lazy
    def _members(self) -> list[Member]:
        first, last, end = self._roots[0], self._roots[-1], len(self.layout.segments)
        members = [Member("span", first, last), Member("cantilever", first, 0), Member("cantilever", last, end)]
        return [member for member in members if member.origin != member.far]

    @lazy
    def _released(self) -> Loading:
        """The loads and the redundants."""
        loading, held = self.reactions.loading, self.statics.held
        kept = {(held[name][0], held[name][1].is_moment) for name in self.statics.kept}
        actions = [a for a in loading.actions if not (a.reaction and (a.place.rank, a.is_couple) in kept)]
        return replace(loading, actions=tuple(sorted(actions, key=lambda action: bool(action.reaction))))

    @lazy
    def _cases(self) -> list[Case]:
        pen, loading, members = self.pen, self._released, self._members
        cases = [
            case
            for spread in loading.spreads
            for each in members
            for case in spread_cases(pen, self.layout, each, spread)
        ]
        cases += [case for action in loading.actions for each in members for case in action_cases(pen, each, action)]
        for overhang in members[1:] if len(self._roots) == 2 else ():
            if form := form_of(self._overhang_moment(overhang)):
                couple = Action(node_place(self.layout, overhang.origin), pen.form(form), True)
                cases += action_cases(pen, members[0], couple, "It is the moment of the loads on the overhang.")
        return cases

    def _overhang_moment(self, overhang: Member) -> Expr:
        """Counter-clockwise, about its root."""
        x = self.layout.nodes[overhang.origin]
        return self._released.moments(
            x, Body(Place(x, overhang.origin + 0.1 * overhang.direction), -overhang.direction)
        )

    @once
    def _introduce(self) -> None:
        supports = in_words([f"${self.names.letters[node]}$" for node in self._roots])
        structure = f"a simple span on {supports}" if len(self._roots) == 2 else f"a cantilever fixed at {supports}"
        if released := self.statics.released:
            self.reactions.draw_free_body(with_symmetry=any(name in self.statics.mirrors for name in released))
            listed = in_words([f"${name}$" for name in released])
            text = (
                f"{self.reactions.indeterminacy()} Release {listed}. That leaves {structure}, which the deflection"
                f" tables cover, with {listed} acting on it as {'a load' if len(released) == 1 else 'loads'}."
            )
        else:
            text = f"The beam is {structure}, which the deflection tables cover."
        if len(self._roots) == 2 and len(self._members) > 1:
            text += (
                " An overhang bends as a cantilever, turns with the span, and hands its moment to the span as a couple."
            )
        text += " Split its loading into cases, and add their effects." if len(self._cases) > 1 else ""
        (self.desk.say if released else self.desk.say_next)(text.strip())

    def _describe(self, number: int) -> tuple[str, list[Line]]:
        case, desk = self._cases[number - 1], self.desk
        member, drawn, origin = case.member, case.drawn, self.names.letters[case.member.origin]
        noun = "overhang" if member.structure == "cantilever" else "span"
        on = f" on the {noun} ${self.names.stretch(member.segments)}$" if len(self._members) > 1 else ""
        lead = f"Case {number} is" if len(self._cases) > 1 else "It carries"
        if isinstance(drawn, Spread) and case.name == "integrated":
            element, q = element_name(desk).latex, self.layout.beam.load_symbol
            law = drawn.intensity.composed(self.layout.nodes[member.origin], ONE * member.direction)
            text = (
                f"{lead} a distributed load{on} that the tables do not list. Treat each strip of it, at a distance"
                rf" ${element}$ from ${origin}$, as a point load $dP = {q}({element})\,d{element}$,"
                f" where ${q}({element})$ is the intensity there."
            )
            return text, [line(f"{q}({element})", self.pen.curve(law, Symbol(element)))]
        lines = []
        if isinstance(drawn, Spread):
            stretch = self.names.stretch(range(int(drawn.start.rank), int(drawn.end.rank)))
            what = (
                f"{TABLE[member.structure, case.name].description} on ${stretch}$,"
                f" {'downward' if case.sign > 0 else 'upward'}"
            )
            return f"{lead} {what}. {case.note}".strip(), []
        what = (
            f"the redundant ${drawn.reaction}$"
            if drawn.reaction
            else f"{TABLE[member.structure, case.name].description} at {self.names.place(drawn.place.x)}"
        )
        if case.note:
            moment = self._overhang_moment(next(each for each in self._members[1:] if each.origin == case.node))
            moment = moment if form_of(moment) == form_of(case.size) else termwise(moment, -1)
            lines.append(line(moment, *self.pen.result(form_of(case.size), MOMENT), label=r"\text{The couple}"))
        return f"{lead} {what}{on}. {case.note}".strip(), lines

    def _sketch(self, case: Case) -> Figure:
        desk, drawn, member = self.desk, case.drawn, case.member
        ends = [node_place(self.layout, node) for node in (member.segments.start, member.segments.stop)]
        places = {*ends, *([drawn.place] if isinstance(drawn, Action) else [drawn.start, drawn.end])}
        rulers = [gaps(desk, sorted(places, key=lambda place: place.rank))]
        arrows = [arrow_of(desk, drawn)] if isinstance(drawn, Action) else []
        origin = share(desk, node_place(self.layout, member.origin))
        if isinstance(drawn, Spread) and case.name == "integrated":
            strip = 0.35 * share(desk, drawn.start) + 0.65 * share(desk, drawn.end)
            arrows.append(Arrow(strip, "dP", False))
            rulers.insert(0, [Ruler(min(origin, strip), max(origin, strip), element_name(desk).latex)])
        return LoadedBeam(
            self.layout,
            arrows,
            [band_of(desk, drawn, drawn.start, drawn.end)] if isinstance(drawn, Spread) else [],
            rulers,
            extent=(share(desk, ends[0]), share(desk, ends[1])),
            supports={member.origin: "fixed"}
            if member.structure == "cantilever"
            else {member.origin: "pin", member.far: "roller"},
            width=_SKETCH_WIDTH,
        ).figure("The beam under this load alone.")

    def _case_name(self, number: int, kind: CurveKind, station: Station) -> str:
        if len(self._cases) == 1 and not self._moves_as_a_body:
            return self.rigidity.times(self.shape_name(kind, station))
        symbol, letter = self.names.symbol(kind), self.names.letter(station.x)
        name = (
            f"{symbol}_{{{letter},{number}}}"
            if letter
            else f"{symbol}_{{{number}}}({self.names.value_or_name(station.x)})"
        )
        return self.rigidity.times(name)

    @once
    def _effect(self, number: int, kind: CurveKind, station: Station) -> tuple[Expr, Expr]:
        """One case's share within its own member: its name, and its value."""
        case, name = self._cases[number - 1], self._case_name(number, kind, station)
        effect = Effect(self.desk, case, kind, station)
        known = {} if self.pen.symbolic else self.reactions.found
        lines, form, given = (
            effect.by_integration(name) if case.name == "integrated" else effect.from_table(name, known)
        )
        where = (
            f"the {kind} at {self.names.place(station.x)}{self.names.within(station.segment) if station.x == X else ''}"
        )
        measured = f", measured from ${self.names.letters[case.member.origin]}$" if given and case.member.origin else ""
        with_data = f" With {given}{measured}, the table gives {where}:" if given else f" The table gives {where}:"
        if case.name == "integrated":
            with_data = f" For one point load{f', with {given}' if given else ''}, the tables give {where}:"
        if case.name == "integrated" and self.desk.is_new(("case", number)):
            text, first = self._describe(number)
            self.desk.say(text, *first, sketch=partial(self._sketch, case), topic="load-cases")
            middle = midspan_words(self.layout, station.x) if self.names.letter(station.x) else ""
            if middle:
                self.desk.say_next(f"{self.names.place(station.x)} is at {middle}.")
            self.desk.say(
                f"{with_data[1:-1]}. Put $dP$ for the load, and add up the strips.", *lines, topic="load-cases"
            )
        elif self.desk.is_new(("case", number)):
            text, first = self._describe(number)
            self.desk.say(text + with_data, *first, *lines, sketch=partial(self._sketch, case), topic="load-cases")
        else:
            self.desk.say(
                (f"Case {number} again." if len(self._cases) > 1 else "") + with_data, *lines, topic="load-cases"
            )
        return Symbol(name), self.pen.form(form)

    def _terms(self, kind: CurveKind, station: Station) -> list[tuple[Expr, Expr]]:
        """Each in symbols and in numbers."""
        self._introduce()
        member = next(member for member in self._members if station.segment in member.segments)
        cases = list(enumerate(self._cases, 1))
        terms = [self._effect(number, kind, station) for number, case in cases if case.member == member]
        if member.structure == "cantilever" and len(self._roots) == 2:
            root = Station(self.layout.nodes[member.origin], member.origin - (member.direction > 0))
            turns = [self._effect(number, "slope", root) for number, case in cases if case.member.structure == "span"]
            if turns and kind == "deflection":
                arm = self.reactions.loading.distance(root.x, station.x, member.direction)
                symbols, numbers = ((add(*each) * arm).signed(member.direction) for each in zip(*turns, strict=True))
                turns = [(symbols, numbers)]
                self.desk.say_next(
                    "The overhang turns with the span, which moves its points by the slope at"
                    f" {self.names.place(root.x)} times their distance from there."
                )
            terms += turns
        return [*terms, self._rigid_movement(kind, station)] if self._moves_as_a_body else terms

    @lazy
    def _moves_as_a_body(self) -> bool:
        return any(gives_way(self.statics.held[name][1]) for name in self.statics.kept)

    @once
    def _kept_movements(self) -> list[Expr]:
        """EI times how far each support of the released beam moves, perhaps in terms of the redundants."""
        statics = self.statics
        springs = [
            statics.mirrors.get(name, (name, 1))[0] for name in statics.kept if statics.held[name][1].flexibility
        ]
        if springs:
            self.reactions.draw_free_body()
        given = {**self.reactions.found, **{name: Symbol(name) for name in statics.redundants}}
        found = Equilibrium(self.reactions.loading, statics, given).find(springs)
        return [
            self.supports.allowed(statics.held[name][1], found.get(statics.mirrors.get(name, (name, 1))[0], NOUGHT))
            for name in statics.kept
        ]

    @once
    def _rigid_movement(self, kind: CurveKind, station: Station) -> tuple[Expr, Expr]:
        """The released beam follows its own supports where they settle or give."""
        (height, other), pen = self._kept_movements(), self.pen
        origin, far = self.layout.nodes[self._roots[0]], self.layout.nodes[self._roots[-1]]
        tilt = other if origin == far else (other - height) / pen.value(far - origin)
        movement = tilt if kind == "slope" else height + tilt * pen.value(station.x - origin)
        name = self._case_name(0, kind, station)
        working = line(name, movement, *pen.result(form_of(movement), TIMES_EI[kind]))
        self.desk.say("The beam also moves as a straight line with the supports that it stands on.", working)
        return Symbol(name), pen.form(form_of(movement))

    @once
    def solve_redundants(self) -> Mapping[str, Expr]:
        conditions = []
        for name in self.statics.redundants:
            node, restraint = self.statics.held[name]
            terms = self._terms(held_kind(restraint), station_at(self.layout, node))
            allowed = self.supports.allowed(restraint, Symbol(name))
            movement = self.supports.movement(restraint, Symbol(name), in_symbols=True)
            label = (
                f"{latex(add(*(own for own, _ in terms)))} ="
                f" {latex((Symbol(self.rigidity.name) * movement).signed(-self.sign))}"
            )
            conditions.append(Condition(label, add(*(value for _, value in terms)), allowed))
        reasons = self.supports.reasons([self.statics.held[name][1] for name in self.statics.redundants])
        text = f"Compatibility: on the real beam, {clauses(reasons)}. The cases must add up to that."
        return solve_conditions(
            self.desk, text, conditions, {name: self.statics.dimension(name) for name in self.statics.redundants}
        )

    def shape(self, kind: CurveKind, station: Station) -> Scalar:
        known = self.reactions.find(self.statics.redundants)
        terms = self._terms(kind, station)
        formula, general = (add(*(term[n] for term in terms)) for n in (0, 1))
        numbers = put(general, known)
        if formula != Symbol(self.rigidity.times(self.shape_name(kind, station))):
            put_in = (
                f", with {in_words([f'${name}$' for name in self.statics.redundants])} put in"
                if numbers != general
                else ""
            )
            text = f"Add the cases{put_in}." if terms else "No load bends this part of the beam."
            self.desk.say(text, self.shape_line(kind, station, formula, numbers))
        return value_of(numbers)
