"""What the sketches of free bodies show, taken from a loading. Each is drawn only if its step is shown."""

from collections.abc import Callable, Sequence
from itertools import pairwise

from flint import fmpq

from hwgen.beam.model import Restraint, SupportKind
from hwgen.equations.linear import form_of, value_of
from hwgen.equations.writing import latex, split_sign
from hwgen.exact.curves import depends_on_x
from hwgen.exact.formula import Scalar, X
from hwgen.figures.beam_figure import is_measured_from_the_left, reaction_symbol
from hwgen.figures.loaded_beam import Arrow, Band, LoadedBeam, Origin, Ruler
from hwgen.figures.shapes import Figure
from hwgen.methods.desk import Desk
from hwgen.methods.loading import LEFT, RIGHT, Action, Body, Loading, Place, Spread
from hwgen.notation.units import FORCE, INTENSITY, LENGTH, MOMENT

_INTO_SEGMENT = 0.68


def share(desk: Desk, place: Place, side: int = LEFT) -> float:
    """Of the beam's length. A place that is the variable x is drawn well into its segment."""
    typical = desk.pen.typical
    if not depends_on_x(place.x):
        return float(typical(place.x) / typical(desk.layout.beam.length))
    start, end = (share(desk, Place(x, 0)) for x in desk.layout.segments[int(place.rank)][:2][::side])
    return start + _INTO_SEGMENT * (end - start)


def arrow_of(desk: Desk, action: Action) -> Arrow:
    """An unknown is drawn in its positive direction, and a load as it acts."""
    at = share(desk, action.place)
    if any(form_of(action.size)):
        is_negative, name = split_sign(action.size)
        return Arrow(at, latex(name), not is_negative, action.is_couple, bool(action.reaction))
    value = value_of(action.size)
    sign = desk.pen.sign(value)
    return Arrow(at, desk.pen.text(value * sign, MOMENT if action.is_couple else FORCE), sign > 0, action.is_couple)


def band_of(desk: Desk, spread: Spread, start: Place, end: Place, side: int = LEFT) -> Band:
    """The part of a distributed load between two places."""
    pen, q = desk.pen, spread.intensity

    def size(x: Scalar) -> str:
        if q.degree == 1 and depends_on_x(x):
            first = start.x if x == end.x else end.x
            rise, run = pen.value(q[1] * spread.run * pen.sign(q[1])), pen.value(spread.run)
            height = latex(rise * pen.value((x - first) * side) / run)
            return "" if q(first) else f"{desk.layout.beam.load_symbol} = {height}"
        typical = desk.layout.beam.length * fmpq(*share(desk, start if x == start.x else end, side).as_integer_ratio())
        return pen.text(q(x) * pen.sign(q(typical)), INTENSITY) if q(x) else ""

    labels = (
        [desk.layout.beam.load_symbol]
        if q.degree > 1
        else [size(start.x)]
        if not q.degree
        else [size(start.x), size(end.x)]
    )
    return Band(share(desk, start, side), share(desk, end, side), q, labels)


def gaps(desk: Desk, places: Sequence[Place]) -> list[Ruler]:
    return [
        Ruler(share(desk, start), share(desk, end), desk.pen.text(end.x - start.x, LENGTH))
        for start, end in pairwise(places)
    ]


def added_points(desk: Desk) -> list[tuple[float, str]]:
    return [(share(desk, Place(x, 0)), letter) for x, letter in desk.names.added_points.items()]


def cut_sketch(loading: Loading, body: Body, shear: str = "V") -> Callable[[], Figure]:
    def draw() -> Figure:
        desk, layout, side = loading.desk, loading.desk.layout, body.side
        cut, end = share(desk, body.cut, side), 0.0 if side == LEFT else 1.0
        bands = []
        for spread in loading.spreads_on(body):
            first, last = spread.ends(side)
            left, right = (first, last if body.holds(last) else body.cut)[::side]
            bands.append(band_of(desk, spread, left, right, side))
        nodes = [place for n, x in enumerate(layout.nodes) if body.holds(place := Place(x, n)) and x != body.cut.x]
        length = body.cut.x if side == LEFT else layout.beam.length - body.cut.x
        label = (
            latex(loading.distance(layout.nodes[0 if side == LEFT else -1], X, side))
            if body.cut.x == X
            else desk.pen.text(length, LENGTH)
        )
        rows = [gaps(desk, nodes), [Ruler(min(cut, end), max(cut, end), label)]]
        if side == LEFT and is_measured_from_the_left(layout):
            rows[:1] = [gaps(desk, [nodes[0], place]) for place in nodes[1:]]
        return LoadedBeam(
            layout,
            [arrow_of(desk, action) for action in loading.actions_on(body)],
            [band for band in bands if band.start < band.end],
            [row for row in rows if row],
            extent=(min(cut, end), max(cut, end)),
            cut_side=side,
            shear=shear,
        ).figure("The part of the beam on one side of a cut, with the shear V and the moment M on the cut face.")

    return draw


def piece_sketch(
    loading: Loading, origin: Place, far: Place, moment: str, shear: str, variable: str
) -> Callable[[], Figure]:
    """From a place to a cut on the way to `far`. `moment` and `shear` name what acts at that place, or are empty."""

    def draw() -> Figure:
        desk, side = loading.desk, LEFT if origin.rank < far.rank else RIGHT
        start = share(desk, origin)
        left, right = sorted((start, start + _INTO_SEGMENT * (share(desk, far) - start)))
        q = desk.layout.segments[int((origin.rank + far.rank) / 2)].q
        label = desk.layout.beam.load_symbol if q.degree else desk.pen.text(q[0] * desk.pen.sign(q[0]), INTENSITY)
        arrows = [Arrow(start, shear, side == LEFT, False, True), Arrow(start, moment, side == RIGHT, True, True)]
        return LoadedBeam(
            desk.layout,
            [arrow for arrow in arrows if arrow.label],
            [Band(left, right, q, [label])] if q else [],
            [[Ruler(left, right, variable)]],
            extent=(left, right),
            cut_side=side,
            points=[each for each in added_points(desk) if each[0] == start],
        ).figure("A piece of the beam, with the shear V and the moment M on the cut face.")

    return draw


def whole_sketch(loading: Loading, origins: Sequence[Origin], kept: Sequence[str] | None) -> Callable[[], Figure]:
    """The beam with its reactions; or on the supports that are `kept`, with the other reactions as loads."""

    def draw() -> Figure:
        desk, layout = loading.desk, loading.desk.layout
        restraints = [(node, r) for node, r in layout.restraints if reaction_symbol(r) in (kept or ())]
        held = {(Place(r.support.at, node), r.is_moment) for node, r in restraints}
        actions = [a for a in loading.actions if not (a.reaction and (a.place, a.is_couple) in held)]
        places = [Place(x, node) for node, x in enumerate(layout.nodes)]
        places += [a.place for a in actions if a.place.x not in layout.nodes and not depends_on_x(a.place.x)]
        return LoadedBeam(
            layout,
            [arrow_of(desk, action) for action in actions],
            [band_of(desk, spread, spread.start, spread.end) for spread in loading.spreads],
            [gaps(desk, sorted(places, key=lambda place: place.rank))],
            supports=support_kinds(restraints),
            origins=origins,
        ).figure("The beam with the load that the strain energy is differentiated by.")

    return draw


def support_kinds(restraints: Sequence[tuple[int, Restraint]]) -> dict[int, SupportKind]:
    """What is left of each support when only these restraints are."""
    kinds: dict[int, SupportKind] = {}
    for node, restraint in restraints:
        own = restraint.support.kind
        if node in kinds:
            kinds[node] = own
        else:
            kinds[node] = "guided" if restraint.is_moment else own if own in ("roller", "spring") else "pin"
    return kinds
