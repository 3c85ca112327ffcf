"""Reactions by equilibrium: each from the equation that gives it most directly, and only if it is needed."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from hwgen.equations.linear import form_of
from hwgen.equations.tree import Expr, Symbol, add, terms_of, whole
from hwgen.exact.formula import ZERO, Scalar
from hwgen.exact.linear import independent
from hwgen.figures.description import in_words
from hwgen.methods.conditions import Condition, solve_conditions
from hwgen.methods.loading import LEFT, RIGHT, Body, Loading, Place
from hwgen.methods.statics import Statics


class Balance(NamedTuple):
    """An equation of equilibrium that could be written."""

    label: str
    words: str
    reactions: Sequence[str]
    about: Scalar | None = None
    """None for the sum of forces."""
    body: Body | None = None


class Equilibrium:
    """The equations for one loading. `found` holds each reaction that is known, as later lines write it."""

    def __init__(self, loading: Loading, statics: Statics, found: Mapping[str, Expr] | None = None) -> None:
        self.loading, self.statics, self.desk = loading, statics, loading.desk
        self.found = dict(found or {})
        self.balances = list(self._balances())

    def _balances(self) -> Iterable[Balance]:
        layout, letters, loading = self.desk.layout, self.desk.names.letters, self.loading
        yield Balance(r"{\textstyle\sum} F = 0", "Add up the vertical forces", loading.reactions_on(None))
        names = [action.reaction for action in loading.actions if action.reaction]
        if len(set(names)) < len(names):
            return  # With mirrored reactions the moments balance of themselves.
        for node in layout.hinges:
            x = layout.nodes[node]
            for side, word in (RIGHT, "right"), (LEFT, "left"):
                body = Body(Place(x, node - 0.05 * side), side)
                label = rf"{{\textstyle\sum}} M_{{{letters[node]}}}^{{\mathrm{{{word}}}}} = 0"
                words = (
                    f"The hinge carries no moment, so take moments about ${letters[node]}$ for the part to its {word}"
                )
                yield Balance(label, words, loading.reactions_on(body, x), x, body)
        for node in sorted(layout.supports):
            x, label = layout.nodes[node], rf"{{\textstyle\sum}} M_{{{letters[node]}}} = 0"
            yield Balance(label, f"Take moments about ${letters[node]}$", loading.reactions_on(None, x), x)

    def condition(self, balance: Balance) -> Condition:
        loading = self.loading
        total = loading.forces() if balance.about is None else loading.moments(balance.about, balance.body)
        terms = list(terms_of(total))
        for name in balance.reactions:
            if terms.count(Symbol(name)) == 2:
                terms[terms.index(Symbol(name))] = whole(2) * Symbol(name)
                terms.remove(Symbol(name))
        return Condition(balance.label, add(*terms)).knowing(self.found)

    def _routes(self) -> dict[str, list[tuple[str, Balance]]]:
        """For each reaction that equations with one unknown lead to, those equations in order."""
        routes: dict[str, list[tuple[str, Balance]]] = {name: [] for name in self.found}
        while True:
            reached: dict[str, list[tuple[str, Balance]]] = {}
            for balance in self.balances:
                unknown = [name for name in balance.reactions if name not in routes]
                if len(unknown) == 1:
                    before = [step for name in balance.reactions for step in routes.get(name, ())]
                    reached.setdefault(unknown[0], [*before, (unknown[0], balance)])
            if not reached:
                return routes
            routes |= reached

    def within_reach(self, names: Iterable[str]) -> list[str]:
        routes = self._routes()
        return [name for name in names if name in routes]

    def find(self, names: Iterable[str], lead: str = "") -> dict[str, Expr]:
        """`lead` replaces the usual sentence."""
        wanted, route = [name for name in names if name not in self.found], dict[str, Balance]()
        if not wanted:
            return self.found
        known = dict(self.found)
        for name in wanted:
            for each, balance in self._routes().get(name, ()):
                route[each] = balance
                self.found[each] = Symbol(each)
        self.found = known
        if set(wanted) <= route.keys():
            unknowns, balances = list(route), list(route.values())
        else:
            unknowns = list(
                dict.fromkeys(a.reaction for a in self.loading.actions if a.reaction and a.reaction not in known)
            )
            balances = self.balances_among(unknowns)
        text = (lead or self._sentence(unknowns, balances)) + self.rules(balances)
        dimensions = {name: self.statics.dimension(name) for name in unknowns}
        self.found |= solve_conditions(self.desk, text, list(map(self.condition, balances)), dimensions, "equilibrium")
        return self.found

    def _sentence(self, unknowns: Sequence[str], balances: Sequence[Balance]) -> str:
        if len(balances) == 1:
            return f"{balances[0].words}, which gives ${unknowns[0]}$."
        hinge = " A hinge carries no moment." if any(balance.body for balance in balances) else ""
        return f"Equilibrium gives {in_words([f'${name}$' for name in unknowns])}.{hinge}"

    def rules(self, balances: Sequence[Balance]) -> str:
        """Sentences with a space before them, each the first time that it applies."""
        moments = [balance for balance in balances if balance.about is not None]
        text = self.desk.first_time("Counter-clockwise moments count as positive.") if moments else ""
        if any(self.loading.spreads_on(balance.body) for balance in moments):
            text += self.desk.first_time("A distributed load acts here as its resultant, at its centroid.")
        return text

    def balances_among(self, unknowns: Sequence[str]) -> list[Balance]:
        """Independent equations that hold no other reactions than these and the known ones."""
        usable = [b for b in self.balances if all(name in unknowns or name in self.found for name in b.reactions)]
        usable.sort(key=lambda balance: len([name for name in balance.reactions if name not in self.found]))
        forms = [form_of(self.condition(balance).left) for balance in usable]
        rows = [[form.get(name, ZERO) for name in unknowns] for form in forms]
        chosen = independent(rows, len(unknowns)) if rows else []
        return [balance for balance, row in zip(usable, rows, strict=True) if any(row is each for each in chosen)]
