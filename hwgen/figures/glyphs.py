"""The standard symbols, each drawn about the point at which it touches the beam."""

from functools import cache
from math import cos, pi, radians, sin

from hwgen.figures.shapes import BLACK, GREY, RED, STEEL, WHITE, Colour, Glyph, Path, Point, Style

_SOLID, _OPEN, _HATCH = Style(fill=STEEL), Style(fill=WHITE), Style(GREY, width=0.4)


def _arc(radius: float, start: float, end: float, centre: Point = (0, 0), steps: int = 14) -> list[Point]:
    angles = (radians(start + (end - start) * n / steps) for n in range(steps + 1))
    return [(centre[0] + radius * cos(angle), centre[1] + radius * sin(angle)) for angle in angles]


def _circle(x: float, y: float, radius: float) -> Path:
    return Path([_arc(radius, 0, 360, (x, y), 12)], _OPEN)


def _ground(y: float, half: int = 11, side: int = -1) -> tuple[Path, Path]:
    hatches = [[(x, y), (x - 3.5, y + 3.5 * side)] for x in range(-half + 3, half + 1, 3)]
    return Path(hatches, _HATCH), Path([[(-half, y), (half, y)]])


def _wall(x: float, side: int, half: int = 15) -> tuple[Path, Path]:
    hatches = [[(x, y), (x + 5 * side, y - 5)] for y in range(-half + 5, half + 1, 4)]
    return Path(hatches, _HATCH), Path([[(x, -half), (x, half)]], Style(width=1.1))


PIN = Glyph((*_ground(-13), Path([[(0, 0), (-7.5, -13), (7.5, -13)]], _SOLID), _circle(0, -1, 1.7)))
ROLLER = Glyph(
    (
        *_ground(-14),
        Path([[(0, 0), (-7, -9.4), (7, -9.4)]], _SOLID),
        _circle(-3.8, -11.7, 2.2),
        _circle(3.8, -11.7, 2.2),
        _circle(0, -1, 1.7),
    )
)
_COILS = [(4.5 if n % 2 else -4.5, -5.2 - 2.3 * n) for n in range(6)]
SPRING = Glyph((*_ground(-22, 9), Path([[(0, 0), (0, -4), *_COILS, (0, -18), (0, -22)]], Style(width=0.8))))
ROD = Glyph(
    (*_ground(58, 10, 1), Path([[(0, 0), (0, 58)]], Style(width=1.5)), _circle(0, 0, 1.8), _circle(0, 56.5, 1.6))
)
HINGE = Glyph((Path([_arc(3.6, 0, 360)], Style(fill=WHITE, width=0.9)),))
DOT = Glyph((Path([_arc(1.2, 0, 360, steps=8)], Style(None, BLACK)),))
CROSS = Glyph((Path([[(-3, -3), (3, 3)], [(-3, 3), (3, -3)]], Style(RED, width=1.6)),))
_SPIRAL = [((1 + 0.62 * t) * sin(t), (1 + 0.62 * t) * cos(t)) for t in (n * pi / 7 for n in range(36))]
TORSION_SPRING = Glyph((*_ground(-17, 8), Path([[*_SPIRAL, (0, -17)]], Style(width=0.7))))


@cache
def fixed(side: int) -> Glyph:
    """A wall on one side, or for side 0 a clamp from above and below."""
    return Glyph(_wall(0, side) if side else (*_ground(-5, 8), *_ground(5, 8, 1)))


@cache
def guided(side: int) -> Glyph:
    plate = Path([[(0, -11), (0, 11)]], Style(width=1.5))
    if side:
        return Glyph((*_wall(5.6 * side, side), plate, _circle(3 * side, 6, 2.2), _circle(3 * side, -6, 2.2)))
    wheels = [_circle(3 * each, y, 2) for each in (-1, 1) for y in (-10, -17)]
    walls = [
        Path([[(x, y - 14) for x, y in run] for run in p.runs], p.style) for s in (-1, 1) for p in _wall(5.2 * s, s, 8)
    ]
    return Glyph((*walls, Path([[(0, 0), (0, -21)]], Style(width=1.5)), *wheels))


def _head(tip: Point, degrees: float, size: float, colour: Colour) -> Path:
    wings = [
        (tip[0] - size * cos(radians(degrees + turn)), tip[1] - size * sin(radians(degrees + turn)))
        for turn in (-19, 19)
    ]
    return Path([[tip, *wings]], Style(None, colour))


@cache
def arrowhead(degrees: int, size: float, colour: Colour) -> Glyph:
    return Glyph((_head((0, 0), degrees, size, colour),))


@cache
def couple(counter_clockwise: bool, opening: int, radius: int, colour: Colour) -> Glyph:
    """An arc that is open towards the direction `opening`, in degrees."""
    turn = 1 if counter_clockwise else -1
    gap = 70 if opening == -90 else 105  # At an end of the beam the arc stays clear of the loads on it.
    start, end = opening + gap * turn, opening + (360 - gap) * turn
    head = _head(_arc(radius, end, end)[0], end + 74 * turn, 7, colour)
    return Glyph((Path([_arc(radius, start, end - 20 * turn)], Style(colour, width=1.1)), head))


@cache
def axes(upward: bool) -> Glyph:
    top = 15 if upward else -15
    lines = Path([[(0, top * 0.8), (0, 0), (12, 0)]], Style(GREY, width=0.5))
    return Glyph((lines, _head((15, 0), 0, 4.5, GREY), _head((0, top), 90 if upward else -90, 4.5, GREY)))
