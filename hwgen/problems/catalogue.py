"""The bundled templates. Kept free of heavy imports, so that listing them is instant."""

import tomllib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from hwgen.errors import InputError, suggestion


def bundled_paths() -> dict[str, Path]:
    package = Path(__file__).parent.parent
    # The wheel carries the folder inside the package; a checkout has it beside the package.
    folder = package / "problem_templates"
    folder = folder if folder.is_dir() else package.parent / "problem_templates"
    return dict(sorted((path.stem, path) for path in folder.glob("*.toml")))


def list_templates(tags: Sequence[str] = ()) -> list[dict[str, Any]]:
    """Those that have all of these tags."""
    tables = {name: tomllib.loads(path.read_text("utf-8")) for name, path in bundled_paths().items()}
    found = [{"id": name, "title": table["title"], "tags": table.get("tags", [])} for name, table in tables.items()]
    known = sorted({tag for template in found for tag in template["tags"]})
    wanted = {tag.strip().lower() for given in tags for tag in given.split(",") if tag.strip()}
    for tag in sorted(wanted.difference(known)):
        raise InputError(f"no bundled template has the tag `{tag}`; {suggestion(tag, known)}")
    return [template for template in found if wanted <= set(template["tags"])]
