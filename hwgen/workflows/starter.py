"""A folder to start from."""

import secrets
from pathlib import Path

from hwgen.errors import InputError, listing
from hwgen.files import write_file


def write_starter(folder: Path, *, layouts: bool = False) -> list[Path]:
    source = Path(__file__).parent / "starter_files"
    files = {folder / path.name: path.read_text("utf-8") for path in sorted(source.iterdir()) if path.is_file()}
    if layouts:
        from hwgen.render.documents import bundled_layouts

        own = {folder / "layouts" / name: text for name, text in bundled_layouts().items()}
        files = own if (folder / "assignment.toml").exists() else files | own
    if existing := [path for path in files if path.exists()]:
        raise InputError(f"{listing(existing)}: already there, and left alone; name a new folder")
    for path, text in files.items():
        write_file(path, text.replace("FRESH-SEED", secrets.token_hex(12)))
    return list(files)
