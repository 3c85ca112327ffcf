"""The bundled templates. Kept free of heavy imports, so that listing them is instant."""

import tomllib
from pathlib import Path
from typing import Any


def bundled_paths() -> dict[str, Path]:
    package = Path(__file__).parent.parent
    # The wheel carries the folder inside the package; a checkout has it beside the package.
    folder = package / "problem_templates"
    folder = folder if folder.is_dir() else package.parent / "problem_templates"
    return dict(sorted((path.stem, path) for path in folder.glob("*.toml")))


def list_templates() -> list[dict[str, Any]]:
    tables = {name: tomllib.loads(path.read_text("utf-8")) for name, path in bundled_paths().items()}
    return [{"id": name, "title": table["title"], "tags": table.get("tags", [])} for name, table in tables.items()]
