"""Beams whose diagrams are worked out by hand here, and a short way to fill in their boxes."""

from tests.support import SPAN, fixed_template

# R_A = 30, R_B = 18. V falls to -18 at C (x = 4), and M peaks at x = 2.5 with 37.5. The couple at D lifts M by 12.
LOADS = 'loads = [{ type = "distributed", to = "4 m", value = "w" }, { type = "couple", at = "5 m", value = "-M0" }]\n'
DATA = {"L": "6 m", "w": "12 kN/m", "M0": "12 kN*m"}
SHEAR = "30 -18 straight . . | -18 -18 level . . | -18 -18 level . ."
MOMENT = "0 24 domed 2.5 37.5 | 24 6 straight . . | 18 0 straight . ."


def span_with_couple(*parts):
    return fixed_template(SPAN + LOADS, *parts, **DATA)


def boxes(label, table):
    """Stretches stand between bars, and a dot is an empty box."""
    cells = [cell for cell in table.split() if cell != "|"]
    return {f"{label}.{number}": "" if cell == "." else cell for number, cell in enumerate(cells, 1)}


def equation(find, more=""):
    return f'find = "{find}", form = "equation"{more}'


def outcome(row):
    return row["verdict"], row["mistake"], round(float(row["score"]), 4)
