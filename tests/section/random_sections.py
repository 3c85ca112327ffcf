"""Seeded random cross-sections in whole millimetres, as tables of a file and as polygons for an outside witness."""

import random

from shapely import Point, Polygon, box

KINDS = ["rectangle", "circle", "tube", "box", "tee", "I", "channel", "triangle", "stack", "holed", "notched"]


def random_section(kind, seed):
    """Its table without units, its outline, and its depth."""
    pick = random.Random(f"{kind} {seed}").randint
    b, h, tf, tw = pick(80, 200), pick(100, 300), pick(8, 30), pick(6, 25)
    plates, whole = {"shape": kind, "b": b, "h": h, "tf": tf, "tw": tw}, _centred(b, 0, h)
    if kind == "rectangle":
        return {"shape": kind, "b": b, "h": h}, whole, h
    if kind == "circle":
        return {"shape": kind, "d": h}, _disc(0, h / 2, h), h
    if kind == "tube":
        return {"shape": kind, "d": h, "t": tf}, _disc(0, h / 2, h) - _disc(0, h / 2, h - 2 * tf), h
    if kind == "box":
        return plates, whole - _centred(b - 2 * tw, tf, h - tf), h
    if kind == "tee":
        flange = _centred(b, 0, tf) if seed % 2 else _centred(b, h - tf, h)
        return plates | {"inverted": bool(seed % 2)}, flange | _centred(tw, 0, h), h
    if kind == "I":
        return plates, _centred(b, 0, tf) | _centred(b, h - tf, h) | _centred(tw, 0, h), h
    if kind == "channel":
        opening = ["side", "up", "down"][seed % 3]
        gaps = {"side": box(tw - b / 2, tf, b, h - tf), "up": _centred(b - 2 * tw, tf, h)}
        return plates | {"opening": opening}, whole - gaps.get(opening, _centred(b - 2 * tw, 0, h - tf)), h
    if kind == "triangle":
        wide, apex = (h, 0) if seed % 2 else (0, h)
        table = {"shape": kind, "b": b, "h": h, "inverted": bool(seed % 2)}
        return table, Polygon([(-b / 2, wide), (b / 2, wide), (0, apex)]), h
    if kind == "stack":
        layers, outline, top = [{"b": pick(20, 200), "h": pick(10, 120)} for _ in range(pick(2, 5))], Polygon(), 0
        for layer in layers:
            outline |= _centred(layer["b"], top, top := top + layer["h"])
        return {"shape": kind, "layers": layers}, outline, top
    solid = {"shape": "rectangle", "b": b, "h": h}
    if kind == "holed":
        y = pick(20, h // 2 - 5)
        holes = [{"d": 30, "y": y, "spacing": 40} if seed % 2 else {"d": 30, "y": y}, {"b": 50, "h": 20, "y": h - 20}]
        outline = whole - _centred(50, h - 30, h - 10)
        for x in (-20, 20) if seed % 2 else (0,):
            outline -= _disc(x, y, 30)
        return solid | {"holes": holes}, outline, h
    notches = [{"side": "top", "b": 40, "h": tf}, {"side": "both sides", "b": tw, "h": 20, "y": 40}]
    outline = whole - _centred(40, h - tf, h) - (_centred(b, 30, 50) - _centred(b - 2 * tw, 30, 50))
    return solid | {"notches": notches}, outline, h


def _centred(width, low, high):
    return box(-width / 2, low, width / 2, high)


def _disc(x, y, diameter):
    return Point(x, y).buffer(diameter / 2, quad_segs=128)
