"""Superposition of tabulated cases, on a cantilever or a simple span with overhangs."""

from functools import cached_property, partial

from hwgen.beam.layout import Layout, Station
from hwgen.beam.model import Beam, Couple, DistributedLoad, Load, PointLoad, Support, SupportKind
from hwgen.exact.curves import depends_on_x
from hwgen.exact.formula import ONE, Scalar, symbol, symbols_in, total
from hwgen.exact.polynomial import UNIT
from hwgen.figures.beam_figure import case_sketch
from hwgen.figures.captions import Captions
from hwgen.figures.description import in_words
from hwgen.figures.shapes import Figure
from hwgen.methods.forms import Form, combine, resolve, summed
from hwgen.methods.load_cases import Case, Member, cases_on, look_up
from hwgen.methods.load_table import TABLE
from hwgen.methods.method import Method, ShapeKind, shape_kind
from hwgen.methods.narration import narrated
from hwgen.methods.statics import Statics
from hwgen.notation.latex import formula_latex, name_latex, times


class Superposition(Method):
    name, title = "superposition", "Superposition"

    @classmethod
    def obstacle(cls, layout: Layout) -> str | None:
        if layout.hinges or not layout.is_uniform:
            return "an internal hinge" if layout.hinges else "EI that changes along the beam"
        (first, one), (second, other) = Statics(layout).kept
        return (
            "a guide or a rotational spring in place of a second support"
            if first != second and (one.is_moment or other.is_moment)
            else None
        )

    @cached_property
    def _roots(self) -> list[int]:
        """The supports of the released beam: one fixed, or two simple."""
        return sorted({node for node, _ in self.statics.kept})

    @cached_property
    def _members(self) -> list[Member]:
        first, last, end = self._roots[0], self._roots[-1], len(self.layout.segments)
        members = [Member("span", first, last), Member("cantilever", first, 0), Member("cantilever", last, end)]
        return [member for member in members if member.origin != member.far]

    @narrated
    def _cases(self) -> list[Case]:
        layout, statics = self.layout, self.statics
        loads: list[tuple[Load, str]] = [(load, "") for load in layout.beam.loads]
        for _, restraint in statics.released:
            at = restraint.support.at
            loads.append((Couple(at, ONE) if restraint.is_moment else PointLoad(at, -ONE), statics.names[restraint]))
        cases = [
            case for load, name in loads for member in self._members for case in cases_on(layout, member, load, name)
        ]
        supports = in_words([f"${self.letters[node]}$" for node in self._roots])
        structure = f"a simple span on {supports}" if len(self._roots) == 2 else f"a cantilever from {supports}"
        if statics.redundants:
            self.equilibrium()
            text = (
                f"Release {in_words([f'${name}$' for name in statics.redundants])}, which leaves {structure}. What is"
                " released acts on it as a load."
            )
        else:
            self.draw_free_body()
            text = f"The beam is {structure}."
        if len(self._roots) == 2 and len(self._members) > 1:
            text += (
                " An overhang bends as a cantilever, turns with the span, and hands its moment to the span as a couple."
            )
            cases += self._overhang_couples(cases)
        self.say(
            f"{text} Split the loads into cases of the standard table, whose $x$ and $a$ run from the left support or"
            " the root, and add their effects."
        )
        return cases

    def _overhang_couples(self, cases: list[Case]) -> list[Case]:
        clockwise: dict[tuple[int, str], Scalar] = {}
        for case in cases:
            if case.member.structure == "cantilever":
                root, load = self.layout.nodes[case.member.origin], case.load
                moment = (
                    load.moment_about(root)
                    if isinstance(load, DistributedLoad)
                    else -load.value
                    if isinstance(load, Couple)
                    else load.value * (load.at - root)
                )
                clockwise[case.member.origin, case.factor] = moment + clockwise.get(
                    (case.member.origin, case.factor), 0
                )
        couples = [(Couple(self.layout.nodes[node], -moment), name) for (node, name), moment in clockwise.items()]
        return [case for couple, name in couples for case in cases_on(self.layout, self._members[0], couple, name)]

    @narrated
    def _introduce(self, number: int) -> None:
        case = self._cases()[number - 1]
        member, letters = case.member, self.letters
        where = f"the {member.structure} ${letters[member.segments.start]}{letters[member.segments.stop]}$"
        if case.name == "integrated":
            text = r"a load that has no entry in the table. Treat each element $q\,da$ as a point load, and integrate"
        else:
            text = TABLE[member.structure, case.name].description + f", the redundant ${case.factor}$" * bool(
                case.factor
            )
        self.say(f"Case {number}: {where} under {text}.", sketch=partial(self._sketch, case))

    def _sketch(self, case: Case) -> Figure:
        layout, roots = self.layout, self._roots
        kinds: tuple[SupportKind, ...] = ("pin", "roller") if len(roots) == 2 else ("fixed",)
        supports = tuple(
            Support(layout.letters[node], kind, layout.nodes[node]) for node, kind in zip(roots, kinds, strict=True)
        )
        points = tuple(
            (letter, at)
            for letter, at in zip(layout.letters, layout.nodes, strict=True)
            if letter not in {s.name for s in supports}
        )
        beam = Beam(layout.beam.length, UNIT, supports, (case.load,), points=points, ordering=layout.beam.ordering)
        label = (
            layout.beam.load_symbol
            if case.name == "integrated"
            else case.factor or name_latex(TABLE[case.member.structure, case.name].size)
        )
        return case_sketch(Captions(Layout(beam), self.printer), label)

    @narrated
    def _effect(self, number: int, kind: ShapeKind, station: Station) -> Form:
        """One case's share of EI times a slope or deflection, within that case's own member."""
        case = self._cases()[number - 1]
        self._introduce(number)
        found = look_up(self.layout, case, station, kind == "slope")
        sign = -self.sign * (case.member.direction if kind == "slope" else 1)
        effect = combine(({case.factor: found.value}, sign))
        name = rf"{self.at_place(kind, station.x)}"
        if case.name == "integrated":
            formula, given = rf"\int {self.layout.beam.load_symbol}(a)\,{self.symbol(kind)}_{{P=1}}(a)\,da", ""
        else:
            formula = formula_latex(found.formula * sign / symbol("EI"))
            shown = {
                key: value
                for key, value in found.data.items()
                if key in symbols_in(found.formula) and not depends_on_x(value)
            }
            texts = {
                name_latex(key): times(self.printer.value(value), "" if key in ("L", "a", "x") else case.factor)
                for key, value in shown.items()
            }
            # The table and the problem may use one letter for two things.
            values = [
                f"${text}$ for ${key}$" if key in text else f"${key} = {text}$"
                for key, text in texts.items()
                if text != key
            ]
            if depends_on_x(found.data["x"]) and found.data["x"] != station.x:
                values.append(f"${self.printer.value(found.data['x'])}$ for $x$")
            given = f", with {in_words(values)}" if values else ""
        self.say(
            f"The {kind} from case {number}{given}:",
            rf"{name} = {formula},\allowbreak\quad EI\,{name} = {self.form(effect)}",
        )
        return effect

    def _terms(self, kind: ShapeKind, station: Station) -> list[Form]:
        nodes = self.layout.nodes
        member = next(member for member in self._members if station.segment in member.segments)
        cases = list(enumerate(self._cases(), 1))
        terms = [self._effect(number, kind, station) for number, case in cases if case.member == member]
        if member.structure == "cantilever" and len(self._roots) == 2:
            root = Station(nodes[member.origin], member.origin - (member.direction > 0))
            turns = [self._effect(number, "slope", root) for number, case in cases if case.member.structure == "span"]
            arm = station.x - root.x if kind == "deflection" else ONE
            if turns and kind == "deflection":
                self.say(
                    f"The overhang turns with the span, so each slope at ${self.letters[member.origin]}$ is multiplied"
                    f" by ${self.printer.value(arm)}$."
                )
            terms += [combine((turn, arm)) for turn in turns]
        return [*terms, self._rigid_movement(kind, station.x)]

    def _rigid_movement(self, kind: ShapeKind, x: Scalar) -> Form:
        """The released beam follows its own supports where they settle or give."""
        kept = sorted(self.statics.kept, key=lambda item: (item[0], item[1].is_moment))
        if not any(restraint.settlement or restraint.flexibility for _, restraint in kept):
            return {}
        self.equilibrium()
        self.state_rigidity()
        height, other = (self.support_movement(r) for _, r in kept)
        origin, far = (self.layout.nodes[node] for node, _ in kept)
        tilt = other if origin == far else combine((other, ONE / (far - origin)), (height, -ONE / (far - origin)))
        movement = tilt if kind == "slope" else combine((height, 1), (tilt, x - origin))
        self.say(
            "The released beam also moves as a rigid body with its own supports.",
            rf"EI\,{self.at_place(kind, x)} = {self.form(movement)}",
        )
        return movement

    @narrated
    def redundant_values(self) -> Form:
        conditions = []
        for node, restraint in self.statics.released:
            station = self.station_at(node)
            found = summed(self._terms(shape_kind(restraint), station))
            conditions.append(
                (self.condition(node, restraint), found, self.movement(restraint, {self.statics.names[restraint]: ONE}))
            )
        return self.solve_conditions(
            "Compatibility: together the cases must move as the real supports allow.",
            conditions,
            self.statics.redundants,
        )

    @narrated
    def shape(self, kind: ShapeKind, station: Station) -> Scalar:
        values = self.redundant_values() if self.statics.redundants else {}
        terms = [resolve(term, values) for term in self._terms(kind, station)]
        self.say(
            f"Add the cases{', with the redundants now known' * bool(values)}.",
            self.result(kind, station, map(self.printer.value, terms), total(terms)),
        )
        return total(terms)
