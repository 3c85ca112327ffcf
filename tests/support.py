"""What many tests share: the published cases, SymPy as an outside witness, and random beams."""

import csv
import io
import json
import random
import re
import subprocess
import sys
import zipfile
from fractions import Fraction
from pathlib import Path

import pypdf
import sympy

import hwgen

DATA = Path(__file__).parent / "data"
CLOSED_FORMS = json.loads((DATA / "cases/closed-forms.json").read_text())
PUBLISHED = json.loads((DATA / "cases/published-beams.json").read_text())
_SYMPY_NAMES = {"sqrt", "log", "pi", "CRootOf", "SingularityFunction", "atan", "sin", "cos", "Abs", "Integral", "exp"}


def read(text):
    names = set(re.findall(r"[A-Za-z_]\w*", text)) - _SYMPY_NAMES
    return sympy.sympify(text, locals={name: sympy.Symbol(name, positive=True) for name in names})


def same(first, second):
    """Equal at several points, with L > a > L/2 as the cases assume."""
    one, other = read(str(first)), read(str(second))
    generator = random.Random(1)
    for _ in range(3):
        point = {s: sympy.Rational(generator.randint(50, 99), 10) for s in sorted((one - other).free_symbols, key=str)}
        point |= {s: value + 5 for s, value in point.items() if s.name == "L"}
        point |= {s: value + 3 for s, value in point.items() if s.name == "a" and value < 7}
        gap, size = (sympy.N(e.subs(point), 40) for e in (one - other, other.subs(point)))
        if gap != 0 and not abs(gap) <= abs(size.subs(dict.fromkeys(size.free_symbols, 7))) * 1e-25:
            return False
    return True


def exact(beam, *finds, **options):
    """The results as fractions; one alone if one was asked for."""
    solved = hwgen.solve(beam, finds, **options)
    values = [Fraction(solved[find].exact) for find in finds]
    return values[0] if len(values) == 1 else values


def supports(*specs):
    return [{"name": name, "type": kind, "at": at} for name, (kind, at) in zip("ABCDEF", specs, strict=False)]


def simple_span(*loads, length=6, EI=1000, **more):
    return {
        "length": length,
        "EI": EI,
        "supports": supports(("pin", 0), ("roller", length)),
        "loads": list(loads),
        **more,
    }


def cantilever(*loads, length="L", EI="E*I", **more):
    return {"length": length, "EI": EI, "supports": supports(("fixed", 0)), "loads": list(loads), **more}


def point(at, value):
    return {"type": "point", "at": at, "value": value}


def couple(at, value):
    return {"type": "couple", "at": at, "value": value}


def spread(value, start=None, end=None, end_value=None):
    keys = {"from": start, "to": end, "end_value": end_value}
    return {"type": "distributed", "value": value} | {key: v for key, v in keys.items() if v is not None}


def random_loads(generator, hinges=(), curved=True):
    loads = []
    for _ in range(generator.randint(1, 4)):
        start, end = sorted(generator.sample(range(13), 2))
        size = generator.choice([-1, 1, 1]) * generator.randint(1, 20)
        options = [
            point(generator.choice([start, end]), size),
            couple(generator.choice([x for x in range(13) if x not in hinges]), size),
            spread(size, start, end),
            spread(size, start, end, generator.choice([0, 7, -3])),
            spread(0, start, end, size),
            spread(size),
        ]
        loads.append(generator.choice(options + [spread(f"{size} - x^2/8", start, end)] * curved))
    return loads


def random_beam(seed, *, plain=False, curved=True):
    """A stable beam of length 12. A plain one has only pins, rollers and fixed supports, and one EI."""
    generator = random.Random(seed)
    while True:
        places = generator.sample([0, 0, 0, 12, 12, 12, *range(13)], generator.randint(1, 4))
        kinds = ["pin", "roller", "fixed"] + ([] if plain else ["guided", "spring"])
        beam = {"length": 12, "EI": 900, "supports": supports(*((generator.choice(kinds), at) for at in set(places)))}
        if not plain:
            for support in beam["supports"]:
                if support["type"] == "spring":
                    support["k"] = generator.randint(5, 90)
                if support["type"] in ("pin", "spring") and generator.random() < 0.25:
                    support["k_rot"] = generator.randint(50, 900)
                if support["type"] != "guided" and generator.random() < 0.25:
                    support["settlement"] = "1/50"
            beam["hinges"] = generator.sample(range(1, 12), generator.choice([0, 0, 1, 2]))
            start, end = sorted(generator.sample(range(13), 2))
            beam["sections"] = [{"from": start, "to": end, "EI": 2100}] * generator.randint(0, 1)
        beam["loads"] = random_loads(generator, beam.get("hinges", ()), curved)
        try:
            hwgen.solve(beam, ["indeterminacy"])
        except hwgen.InputError:
            continue
        return beam


def table(path):
    with open(path, newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def write_table(path, rows):
    with open(path, "w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    return path


def assignment(folder, *templates, settings=""):
    """Each template is a bundled id, a path, or the text of a file."""
    entries = []
    for number, template in enumerate(map(str, templates), 1):
        if "\n" in template:
            (folder / f"t{number}.toml").write_text(template, "utf-8")
            template = f"t{number}.toml"
        entries.append(f"[[problems]]\ntemplate = '{template}'\n")
    path = folder / "assignment.toml"
    path.write_text(f'title = "Test"\nseed = "a secret seed"\n{settings}\n' + "".join(entries), "utf-8")
    return path


def toml_of(value):
    """Inline."""
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {toml_of(each)}" for key, each in value.items()) + " }"
    return f"[{', '.join(map(toml_of, value))}]" if isinstance(value, list) else json.dumps(value)


def record(build):
    return json.loads((build / "key.json").read_text("utf-8"))


def keys(student):
    return {part["label"]: part["value"] for problem in student["problems"] for part in problem["parts"]}


def fixed_template(beam, *parts, **parameters):
    """One variant, with EI = 10,000 kN m^2. A part is its find, or the inside of its table."""
    values = {"E": "200 GPa", "I": "50e6 mm^4"} | parameters
    tables = ", ".join(f"{{ {part} }}" if "=" in part else f'{{ find = "{part}" }}' for part in parts)
    lines = "".join(f'{name} = "{value}"\n' for name, value in values.items())
    return f'title = "Fixed"\nparts = [{tables}]\n[parameters]\n{lines}[beam]\nlength = "L"\nEI = "E*I"\n{beam}\n'


SPAN = 'supports = [{ name = "A", type = "pin", at = 0 }, { name = "B", type = "roller", at = "L" }]\n'
WALL = 'supports = [{ name = "A", type = "fixed", at = 0 }]\n'
PROPPED = 'supports = [{ name = "A", type = "fixed", at = 0 }, { name = "B", type = "roller", at = "L" }]\n'
POINT = 'loads = [{ type = "point", at = "a", value = "P" }]'
UNIFORM = 'loads = [{ type = "distributed", value = "w" }]'
NUMBERS, FORMULAS = DATA / "cases/answers/numbers.toml", DATA / "cases/answers/formulas.toml"
ROSTER = DATA / "samples/rosters/canvas.csv"
SIX = ["00417", "20931", "20932", "31008", "31009", "45550"]


def marked(folder, templates, sheets, settings=""):
    """Grades one dict of answers for each of some students, and returns their rows of marks.csv by part."""
    hwgen.build(assignment(folder, *templates, settings=settings), folder / "build", copies=len(sheets), pdf=False)
    _, _, *labels = table(folder / "build/answers-blank.csv")[0]
    rows = [[f"{n:03}", *(sheet.get(label, "") for label in labels)] for n, sheet in enumerate(sheets, 1)]
    hwgen.grade(folder / "build", write_table(folder / "answers.csv", [["student_id", *labels], *rows]), pdf=False)
    marks = table(folder / "build/grades/marks.csv")
    return [{row["part"]: row for row in marks if row["student_id"] == student} for student, *_ in rows]


def run(*arguments, **options):
    command = [sys.executable, "-m", "hwgen", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=300, **options)


def pdf_text(path):
    return " ".join(" ".join(page.extract_text() for page in pypdf.PdfReader(path).pages).split())


def filled(worksheet, **answers):
    """The worksheet filled in by pypdf, which shares no code with the library that hwgen uses. `a1` is 1a."""
    writer, output = pypdf.PdfWriter(clone_from=worksheet), io.BytesIO()
    for page in writer.pages:
        if "/Annots" in page:
            writer.update_page_form_field_values(
                page, {label[::-1]: text for label, text in answers.items()}, auto_regenerate=False
            )
    writer.write(output)
    return output.getvalue()


def scores(build):
    return {row["student_id"]: float(row["score"]) for row in table(build / "grades/scores.csv") if float(row["score"])}


def review(build):
    return " ".join(f"{row['source']} {row['issue']}" for row in table(build / "grades/review.csv"))


def zipped(members):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return output.getvalue()


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file() and path.name != ".lock"}


def right_answers(build):
    """A table beside the build, in which everyone has their key from key.json."""
    parts = {
        s["id"]: [part for problem in s["problems"] for part in problem["parts"]] for s in record(build)["students"]
    }
    rows = [[student, *(part.get("formula") or part["value"] for part in own)] for student, own in parts.items()]
    return write_table(build.parent / "right.csv", [["student_id", *keys(record(build)["students"][0])], *rows])
