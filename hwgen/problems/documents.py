"""TOML and JSON files that people write, read exactly and checked with messages that say what to change."""

import json
import re
import tomllib
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Annotated, Any, TypeVar, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError

from hwgen.errors import InputError, located, suggestion
from hwgen.files import MEGABYTE, decode, read_bytes

LARGEST_DOCUMENT = MEGABYTE
_Model = TypeVar("_Model", bound=BaseModel)


class Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)


def _as_text(value: object) -> str:
    if type(value) is int:
        return str(value)
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, bool) or not isinstance(value, int | float | Decimal | Fraction):
        raise ValueError('must be a number, or text in quotes such as "L/2"')
    if isinstance(value, float | Decimal) and not Decimal(value).is_finite():
        raise ValueError("must be a finite number")
    return str(value)


Value = Annotated[str, BeforeValidator(_as_text)]
"""A number or an expression, kept as the text that was written so that 0.1 stays one tenth."""
Values = Annotated[list[Value], BeforeValidator(lambda value: [value] if isinstance(value, str) else value)]


def read_text(path: Path) -> str:
    data = read_bytes(path, LARGEST_DOCUMENT)
    with located(path):
        return re.sub(r"\r+\n?", "\n", decode(data)[0]).lstrip("\ufeff").rstrip("\x1a\0")


def encoding_notices(paths: Iterable[Path]) -> list[str]:
    """For those of the files whose encoding had to be assumed."""
    assumed = [
        path for path in dict.fromkeys(paths) if path.is_file() and decode(read_bytes(path, LARGEST_DOCUMENT))[1]
    ]
    return [f"{path}: not UTF-8, so read as cp1252; if letters look wrong, save it as UTF-8" for path in assumed]


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    keys = [key for key, _ in pairs]
    if len(set(keys)) < len(keys):
        raise InputError(f"the key `{max(keys, key=keys.count)}` stands twice in one object; remove one")
    return dict(pairs)


def parse_document(text: str, *, as_json: bool = False) -> Any:
    try:
        if as_json:
            return json.loads(text, parse_float=Decimal, object_pairs_hook=_unique_keys)
        return tomllib.loads(text, parse_float=Decimal)
    except RecursionError:
        raise InputError("its brackets are nested too deeply; check that it is the right file") from None
    except ValueError as error:
        remedy = "check the quotes, commas and brackets there"
        if re.search("[“”‘’]", text):
            remedy += ', and use straight quotes ("), not curly ones'
        elif "\u00a0" in text:
            remedy += ", and retype any no-break spaces as ordinary ones"
        elif "'\\'" in str(error) or "hex" in str(error):
            remedy = "put text that holds LaTeX in single quotes, or double each backslash"
        raise InputError(f"not valid {'JSON' if as_json else 'TOML'}: {error}; {remedy}") from None


def validated(model: type[_Model], data: object) -> _Model:
    try:
        return model.model_validate(data)
    except ValidationError as error:
        # A misspelt key also makes the right one missing; the misspelling is the cause.
        faults = sorted(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
        faults = [f for f in faults if f["type"] != "missing" or faults[0]["type"] != "extra_forbidden"]
        raise InputError("\n  also ".join(_explain(model, fault) for fault in faults[:5])) from None


def _explain(model: type[BaseModel], fault: Any) -> str:
    path, kind = fault["loc"], fault["type"]
    if kind == "extra_forbidden":
        return _at(path[:-1], f"unknown key `{path[-1]}`; {suggestion(str(path[-1]), _keys(model, path[:-1]))}")
    if kind == "missing":
        return _at(path[:-1], f"the key `{path[-1]}` is missing; add it")
    if kind == "literal_error":
        options = re.findall(r"'([^']*)'", fault["ctx"]["expected"])
        return _at(path, f"`{fault['input']}` is not known here; {suggestion(str(fault['input']), options)}")
    if kind in ("model_type", "dict_type"):
        return _at(path, "must be a table of keys and values, such as { key = value }")
    return _at(path, fault["msg"].removeprefix("Value error, ").replace("Input should", "should"))


def _at(path: tuple[int | str, ...], message: str) -> str:
    place = "".join(f", entry {step + 1}" if isinstance(step, int) else f", {step}" for step in path)[2:]
    return f"{place}: {message}" if place else message


def _keys(model: type[BaseModel], path: tuple[int | str, ...]) -> list[str]:
    def models(annotation: Any) -> list[type[BaseModel]]:
        if isinstance(annotation, type) and issubclass(annotation, BaseModel):
            return [annotation]
        return [found for argument in get_args(annotation) for found in models(argument)]

    for step in path:
        if step in model.model_fields and (inner := models(model.model_fields[str(step)].annotation)):
            model = inner[0]
    return [field.alias or name for name, field in model.model_fields.items()]
