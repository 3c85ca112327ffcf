"""Properties and stresses of sections, against published answers, closed forms, finite elements and polygons."""

import json
import math
import re

import pytest
from sectionproperties.analysis import Section
from sectionproperties.pre.geometry import Geometry
from shapely import LineString, box

import hwgen
from hwgen.section.steel import steel_shape
from tests.methods.marking import Marking
from tests.section.random_sections import KINDS, random_section
from tests.support import DATA, cantilever, couple, point, same, simple_span, spread

PUBLISHED = json.loads((DATA / "cases/published-sections.json").read_text())
RECTANGLE = {"shape": "rectangle", "b": "100 mm", "h": "200 mm"}
TEE = {"shape": "stack", "layers": [{"b": 20, "h": 100}, {"b": 100, "h": 20}]}
TIMBER_ON_STEEL = {"shape": "stack", "layers": [{"b": 150, "h": 20, "E": 200}, {"b": 150, "h": 150, "E": 12}]}


def values(section, *finds, method=None, **tables):
    solved = hwgen.solve({"cross_section": section, "find": list(finds), **tables}, method=method)
    return [solved[find].value for find in finds]


@pytest.mark.parametrize("method", [None, "macaulay"])
@pytest.mark.parametrize("case", PUBLISHED, ids=lambda case: case["source"])
def test_published_answers(case, method):
    solved = hwgen.solve(case["file"], method=method)
    assert {find: solved[find].value for find in case["expect"]} == pytest.approx(case["expect"], rel=case["rtol"])


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", KINDS)
def test_properties_agree_with_finite_elements(kind, seed):
    table, outline, _ = random_section(kind, seed)
    witness = Section(Geometry(outline).create_mesh(mesh_sizes=0, coarse=True))
    witness.calculate_geometric_properties()
    expected = [witness.get_area(), witness.get_c()[1], witness.get_ic()[0], min(witness.get_z()[:2])]
    found = values(table, "area", "centroid", "second_moment", "section_modulus")
    assert found == pytest.approx(expected, rel=1e-4 if kind in ("circle", "tube", "holed") else 1e-9)


def _first_moment(outline, y):
    above = outline & box(-1e4, y, 1e4, 1e4)
    return above.area * (above.centroid.y - outline.centroid.y)


def _width(outline, y):
    return min((outline & LineString([(-1e4, y + side), (1e4, y + side)])).length for side in (-1e-7, 1e-7))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", KINDS)
def test_shear_agrees_with_a_polygon_cut_at_every_height(kind, seed):
    table, outline, depth = random_section(kind, seed)
    heights = [depth * n // 7 for n in range(1, 7)]
    finds = [f"{name}({y})" for y in heights for name in ("first_moment", "shear_stress")]
    second_moment, peak, *found = values(table, "second_moment", "max_shear_stress", *finds, actions={"shear": -1})
    expected = [
        each
        for y in heights
        for q in [_first_moment(outline, y)]
        for each in (q, q / second_moment / _width(outline, y))
    ]
    assert found == pytest.approx(expected, rel=2e-3)
    scanned = max(_first_moment(outline, y / 2) / _width(outline, y / 2) for y in range(1, 2 * depth))
    assert peak * second_moment == pytest.approx(scanned, rel=5e-4)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", KINDS)
def test_every_line_and_table_cell_of_the_working_is_true(kind, seed):
    table, _, depth = random_section(kind, seed)
    finds = ["section_modulus", "area", f"bending_stress({depth // 3})", f"shear_stress({depth // 4})"]
    finds += ["max_tension", "max_compression", "max_bending_stress", "max_shear_stress", "shear_flow(centroid)"]
    file = {"cross_section": table, "actions": {"moment": (-1) ** seed * 5_000_000, "shear": 9000}, "find": finds}
    steps = hwgen.solve(file, method="macaulay").steps
    marking = Marking(steps, one_unit_a_name=False).mark()
    assert not marking.faults and marking.checked > 10
    assert all(step.sketch().shapes for step in steps if step.sketch)


@pytest.mark.parametrize(
    ("section", "expected"),
    [
        ({"shape": "rectangle", "b": "b", "h": "h"}, ["b*h**3/12", "6*M/(b*h**2)", "3*V/(2*b*h)"]),
        ({"shape": "circle", "d": "2*r"}, ["pi*r**4/4", "4*M/(pi*r**3)", "4*V/(3*pi*r**2)"]),
        ({"shape": "triangle", "b": "b", "h": "h"}, ["b*h**3/36", "24*M/(b*h**2)", "3*V/(b*h)"]),
        (
            {"shape": "tube", "d": "2*r", "t": "t"},
            [
                "pi*(r**4 - (r - t)**4)/4",
                "4*M*r/(pi*(r**4 - (r - t)**4))",
                "4*V*(r**2 + r*(r - t) + (r - t)**2)/(3*pi*(r**4 - (r - t)**4))",
            ],
        ),
        (
            {"shape": "I", "b": "b", "h": "h", "tf": "f", "tw": "w"},
            [
                "(b*h**3 - (b - w)*(h - 2*f)**3)/12",
                "6*M*h/(b*h**3 - (b - w)*(h - 2*f)**3)",
                "3*V*(b*h**2 - (b - w)*(h - 2*f)**2)/(2*w*(b*h**3 - (b - w)*(h - 2*f)**3))",
            ],
        ),
    ],
)
@pytest.mark.parametrize("method", [None, "macaulay"])
def test_closed_forms_in_symbols(section, expected, method):
    finds = ["second_moment", "max_bending_stress", "max_shear_stress"]
    solved = hwgen.solve(
        {"cross_section": section, "actions": {"moment": "M", "shear": "V"}, "find": finds}, method=method
    )
    assert all(same(solved[find].exact, formula) for find, formula in zip(finds, expected, strict=True))


def test_a_section_gives_the_beam_its_rigidity():
    beam = cantilever(point("L", "P"), EI=None, E="E")
    file = {"beam": beam, "cross_section": {"shape": "rectangle", "b": "b", "h": "h"}, "find": ["deflection(L)"]}
    for method in None, "castigliano":
        assert same(hwgen.solve(file, method=method)["deflection(L)"].exact, "-4*P*L**3/(E*b*h**3)")


def test_two_materials_are_transformed_to_the_bottom_layer():
    # The timber becomes 9 wide. Worked by hand: A = 4350, its moment about the base 158250.
    centroid = 158250 / 4350
    second_moment = 150 * 20**3 / 12 + 3000 * (centroid - 10) ** 2 + 9 * 150**3 / 12 + 1350 * (95 - centroid) ** 2
    finds = "centroid", "second_moment", "bending_stress(20, below)", "bending_stress(20, above)", "max_compression"
    at_joint = 1e6 * (centroid - 20) / second_moment
    expected = [centroid, second_moment, at_joint, 0.06 * at_joint, -0.06e6 * (170 - centroid) / second_moment]
    assert values(TIMBER_ON_STEEL, *finds, actions={"moment": 10**6}, method="macaulay") == pytest.approx(expected)
    tip = values(TIMBER_ON_STEEL, "deflection(1000)", beam=cantilever(point(1000, 3), length=1000, EI=None))
    assert tip == pytest.approx([-1e9 / (200 * second_moment)])


def test_the_largest_tension_can_come_from_the_smaller_moment():
    # The moments are +6 and -9; the tee's fibres lie 80 below its axis and 40 above, and I is 16e6/3.
    beam = simple_span(couple(4, 15), length=10, EI=None)
    found = values(TEE, "max_sagging", "max_hogging", "max_tension", "max_compression", beam=beam, method="macaulay")
    assert found == pytest.approx([6, -9, 6 * 80 * 3 / 16e6, -9 * 80 * 3 / 16e6])


def test_a_stress_at_a_jump_needs_a_side_only_if_the_sides_differ():
    central, offset = (simple_span(point(at, 12), EI=None) for at in (3, 2))
    square = {"shape": "rectangle", "b": 1, "h": 1}
    assert values(square, "shear_stress(3, centroid)", beam=central, method="macaulay") == [9]
    assert values(square, "shear_stress(2, centroid, right)", "shear_flow(max_shear_at, centroid)", beam=offset) == [
        6,
        12,
    ]
    with pytest.raises(hwgen.InputError, match="add `left` or `right`"):
        values(square, "shear_stress(2, centroid)", beam=offset)


@pytest.mark.parametrize(
    ("name", "second_moment", "modulus"),
    [
        ("W14x30", 291 * 0.0254**4, 42.0 * 0.0254**3),
        ("w 360 × 44", 121e-6, 688e-6),
        ("W200X46,1", 45.8e-6, 451e-6),
        ("IPE 300", 8356e-8, 557e-6),
        ("HE 200 B", 5696e-8, 570e-6),
        ("457x191x67 UB", 29400e-8, 1300e-6),
        ("UKC 254x254x73", 11400e-8, 898e-6),
    ],
)
def test_rolled_shapes_have_their_published_properties(name, second_moment, modulus):
    found = values({"shape": "steel", "name": name}, "second_moment", "section_modulus")
    assert found == pytest.approx([second_moment, modulus], rel=4e-3)


def test_a_rolled_shape_takes_either_formula_for_shear():
    section, actions = {"shape": "steel", "name": "W14x30"}, {"shear": "10 kip"}
    first_moment = 6.73 * 0.385 * (6.9 - 0.1925) + 0.27 * 6.515**2 / 2
    assert values(section, "max_shear_stress/(1 ksi)", actions=actions) == pytest.approx(
        [10 * first_moment / 291 / 0.27]
    )
    averaged = section | {"shear_formula": "web-average"}
    assert values(averaged, "max_shear_stress/(1 ksi)", actions=actions) == pytest.approx([10 / 13.8 / 0.27])
    assert float(steel_shape("W14x30").kilograms_a_metre) == pytest.approx(44.64, abs=0.01)


def test_the_new_names_leave_older_files_alone():
    older = {
        "parameters": {"area": 3, "least": 2},
        "beam": simple_span(spread("area*least*top")),
        "find": ["max_moment/centroid"],
    }
    assert same(hwgen.solve(older)["max_moment/centroid"].exact, "27*top/centroid")
    hidden = values({"shape": "circle", "d": 2}, "area", "second_moment", parameters={"area": 7})
    assert hidden == pytest.approx([7, math.pi / 4])


@pytest.mark.parametrize(
    ("section", "find", "message"),
    [
        (RECTANGLE | {"holes": [{"d": "50 mm", "y": "190 mm"}]}, "area", "hole would reach outside"),
        (RECTANGLE | {"holes": [{"d": "120 mm"}]}, "area", "hole would reach outside"),
        (RECTANGLE | {"holes": [{"d": "50 mm"}, {"d": "50 mm", "y": "140 mm"}]}, "area", "another hole"),
        (RECTANGLE | {"holes": [{"b": "100 mm", "h": "9 mm"}]}, "area", "cut right through"),
        (RECTANGLE | {"holes": [{"d": "40 mm", "spacing": "30 mm"}]}, "area", "run into each other"),
        (TEE | {"holes": [{"d": 30, "y": 50}]}, "area", "outside the section"),
        ({"shape": "tube", "d": 100, "t": 50}, "area", "as thick as the radius"),
        ({"shape": "box", "b": 40, "h": 90, "t": 20}, "area", "no hollow"),
        ({"shape": "I", "b": 40, "h": 40, "t": 20}, "area", "no depth for the web"),
        ({"shape": "tee", "b": 40, "h": 90, "tf": 9, "tw": 50}, "area", "as wide as the flange"),
        ({"shape": "rectangle", "b": -4, "h": 9}, "area", "not positive"),
        ({"shape": "rectangle", "b": 4, "d": 9}, "area", "takes no `d`"),
        ({"shape": "rectangle", "b": 4, "h": "9 mm"}, "area", "dimensions clash"),
        (RECTANGLE, "first_moment(250 mm)", "250 mm is off the section; heights run from 0 at its base to 200 mm"),
        (RECTANGLE, "first_moment(50)", "dimensions clash"),
        (RECTANGLE, "max_tension", "needs a moment"),
        (RECTANGLE, "max_moment", "needs a beam"),
        (RECTANGLE, "second_momnet", "did you mean `second_moment`"),
        (RECTANGLE, "least", "needs a [design]"),
        ({"shape": "steel", "name": "W14x31"}, "area", "the nearest are W14x30, W14x34"),
        ({"shape": "steel", "name": "IPE 310"}, "area", "the nearest are IPE300, IPE330"),
        ({"shape": "steel", "name": "HE200"}, "area", "HEA200, HEB200, HEM200"),
        ({"shape": "stack", "layers": [{"b": 1, "h": 1}, {"b": 1, "h": 1, "E": 3}]}, "area", "needs one too"),
        ({"shape": "tee", "b": "b", "h": "h", "t": "t"}, "first_moment(centroid)", "depends on the proportions"),
    ],
)
def test_bad_sections_are_explained(section, find, message):
    with pytest.raises(hwgen.InputError, match=re.escape(message)):
        values(section, find)


def test_a_joint_of_two_materials_needs_a_side():
    with pytest.raises(hwgen.InputError, match="add `above` or `below`"):
        values(TIMBER_ON_STEEL, "bending_stress(20)", actions={"moment": 1})
