"""Statements and prompts as authors write them: LaTeX with {{ parameters }}, filled by a confined Jinja."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache, lru_cache

from jinja2 import StrictUndefined, Template, TemplateError, nodes
from jinja2.sandbox import ImmutableSandboxedEnvironment

from hwgen.errors import InputError, suggestion
from hwgen.notation.prose import VALUE_END, VALUE_START, clean_prose
from hwgen.problems.parameters import DESIGNATION

LONGEST_STATEMENT = 20_000
# No calls, attributes, loops or arithmetic: a statement can only show parameters and choose between wordings.
_ALLOWED = (
    *(nodes.Output, nodes.TemplateData, nodes.Name, nodes.Const, nodes.If, nodes.CondExpr),
    *(nodes.Compare, nodes.Operand, nodes.And, nodes.Or, nodes.Not, nodes.Neg),
)


class Shown(float):
    """A parameter that prints as its exact LaTeX and compares as its number."""

    latex: str

    @staticmethod
    def of(number: float, latex: str) -> "Shown":
        shown = Shown(number)
        shown.latex = latex
        return shown

    def __str__(self) -> str:
        return VALUE_START + self.latex + VALUE_END


@cache
def _environment() -> ImmutableSandboxedEnvironment:
    # LaTeX has its own use for `{#`.
    environment = ImmutableSandboxedEnvironment(
        undefined=StrictUndefined, comment_start_string="{##", comment_end_string="##}"
    )
    environment.globals.clear()
    return environment


@lru_cache(maxsize=512)
def _compiled(source: str) -> Template:
    return _environment().from_string(source)


@dataclass(frozen=True)
class Statement:
    source: str
    names: frozenset[str] = field(default=frozenset())

    def fill(self, values: Mapping[str, Shown]) -> str:
        try:
            return clean_prose(_compiled(self.source).render(values))
        except (TemplateError, TypeError) as error:
            raise InputError(f"cannot be filled in: {error}; compare parameters with plain numbers") from None


def read_statement(source: str, parameters: Iterable[str]) -> Statement:
    if len(source) > LONGEST_STATEMENT:
        raise InputError(f"it is longer than the limit of {LONGEST_STATEMENT:,} characters")
    if (
        any(character in source for character in "\a\b\f\v")
        or "\theta" in source
        or "\text" in source
        or "\times" in source
    ):
        raise InputError("a backslash was read as a TOML escape; put text that holds LaTeX in single quotes")
    try:
        tree = _environment().parse(source)
    except (TemplateError, RecursionError) as error:
        raise InputError(
            f"{error}; write a parameter as {{{{ L }}}}, and put a space between two LaTeX braces"
        ) from None
    for node in tree.find_all(nodes.Node):
        if not isinstance(node, _ALLOWED):
            raise InputError("only a parameter's name may stand in {{ }}; to show a calculation, derive a parameter")
    known = list(parameters)
    names = frozenset(node.name for node in tree.find_all(nodes.Name))
    for name in sorted(names - set(known)):
        if name == DESIGNATION:
            raise InputError(f"`{name}` is the shape that is drawn from `among`; write the one shape's name instead")
        raise InputError(f"`{name}` is not a parameter; {suggestion(name, known)}")
    statement = Statement(source, names)
    statement.fill({name: Shown.of(1, "1") for name in names})
    return statement
