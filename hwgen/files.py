"""Reading text as people save it, and writing files so that a failure loses nothing."""

import codecs
import errno
import os
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from hwgen.errors import InputError

MEGABYTE = 2**20
PARTIAL_SUFFIX = ".hwgen-partial"
_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
]


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        with path.open("rb") as file:
            # Asking for `limit` bytes outright would allocate them all.
            size = os.fstat(file.fileno()).st_size
            data = b"" if size > limit else file.read(size or limit + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file; check the name and the folder") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}); name a file that you can open") from None
    if max(size, len(data)) > limit:
        raise InputError(f"{path}: larger than the limit of {limit // MEGABYTE} MB; is it the right file?")
    return data


def encoding_of(data: bytes, chosen: str | None = None) -> tuple[bytes, str]:
    """The byte-order mark, if any, and the codec of what follows it."""
    for mark, codec in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return mark, codec
    if chosen := chosen or _unmarked_utf16(data):
        return b"", chosen
    try:
        data.decode("utf-8")
    except UnicodeDecodeError as error:
        patched = data.decode("utf-8", errors="replace")
        if len(patched) - len(patched.encode("ascii", errors="ignore")) > 2 * patched.count("\ufffd"):
            line = data.count(b"\n", 0, error.start) + 1
            raise InputError(f"line {line} holds a character that is not UTF-8, as the rest is; retype it") from None
        return b"", "cp1252"
    return b"", "utf-8"


def decode(data: bytes, encoding: str | None = None) -> tuple[str, bool]:
    """The text, and whether cp1252 had to be assumed for it."""
    mark, codec = encoding_of(data, encoding)
    try:
        return data[len(mark) :].decode(codec), codec == "cp1252" and not encoding
    except LookupError:
        raise InputError(f"`{encoding}` is not an encoding; try one such as cp1250 or shift_jis") from None
    except UnicodeError:
        raise InputError(
            f"not text in UTF-8 or {codec}; save it as UTF-8, or name a table's encoding with --encoding"
        ) from None


def _unmarked_utf16(data: bytes) -> str | None:
    start = data[:400]
    for name, high_bytes, low_bytes in (("utf-16-le", start[1::2], start[::2]), ("utf-16-be", start[::2], start[1::2])):
        if high_bytes.count(0) > len(start) / 4 > 4 * low_bytes.count(0):
            return name
    return None


def write_file(path: Path, content: bytes | str) -> None:
    """Replace the file whole or not at all."""
    write_files(path.parent, {path.name: content})


def write_replaceable(path: Path, content: bytes | str) -> None:
    """`write_file` without its wait for the disk, for a file that the next run checks, and makes again if it must."""
    with Changes(waits_for_disk=False) as changes:
        changes.write(path, content)


def write_files(folder: Path, contents: Mapping[str, bytes | str]) -> None:
    with Changes() as changes:
        for name, content in contents.items():
            changes.write(folder / name, content)


class Changes:
    """Files that change together when the `with` block ends, or not at all if anything fails."""

    def __init__(self, *, waits_for_disk: bool = True) -> None:
        self._waits_for_disk = waits_for_disk
        self._partials: dict[Path, Path | None] = {}
        """By the file that each will replace. None removes that file."""
        self._new_folders: list[Path] = []
        self._numbers = count()

    def write(self, path: Path, content: bytes | str) -> None:
        with _writing(path):
            if not path.parent.is_dir():
                self._new_folders += [folder for folder in reversed(path.parents) if not folder.exists()]
                path.parent.mkdir(parents=True, exist_ok=True)
            partial = self._partials[path] = self._partials.get(path) or _beside(path, next(self._numbers))
            with partial.open("wb") as file:
                file.write(content.encode(errors="replace") if isinstance(content, str) else content)
                if self._waits_for_disk:
                    # Without this, a power cut soon after could leave an empty file in place of the old one.
                    file.flush()
                    os.fsync(file.fileno())

    def remove(self, path: Path) -> None:
        self._partials.setdefault(path, None)

    def __enter__(self) -> "Changes":
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        try:
            if error is None:
                self._commit()
        finally:
            for partial in filter(None, self._partials.values()):
                with suppress(OSError):
                    partial.unlink()
            for folder in reversed(self._new_folders):
                with suppress(OSError):
                    folder.rmdir()

    def _commit(self) -> None:
        backups: dict[Path, Path] = {}
        changed = []
        try:
            if len(self._partials) > 1:
                for path in filter(Path.exists, self._partials):
                    backups[path] = _beside(path, f"old{len(backups)}")
                    _back_up(path, backups[path])
            for path, partial in self._partials.items():
                with _writing(path):
                    if partial:
                        os.replace(partial, path)
                    else:
                        path.unlink(missing_ok=True)
                changed.append(path)
        except BaseException:
            for path in changed if len(self._partials) > 1 else ():
                with suppress(OSError):
                    if path in backups:
                        os.replace(backups[path], path)
                    else:
                        path.unlink()
            raise
        finally:
            for backup in backups.values():
                with suppress(OSError):
                    backup.unlink()
        for folder in {path.parent for path in changed} if self._waits_for_disk else ():
            _sync_folder(folder)


def _beside(path: Path, tag: object) -> Path:
    return path.parent / f".{os.getpid()}-{tag}{PARTIAL_SUFFIX}"


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"{path}: {describe_write_failure(error)}") from None


def _back_up(path: Path, backup: Path) -> None:
    with _writing(path):
        # Fails now, before anything has changed, if a spreadsheet has the file open.
        path.open("r+b").close()
        try:
            os.link(path, backup)
        except OSError:  # Memory sticks and some network drives have no links.
            shutil.copyfile(path, backup)


def _sync_folder(folder: Path) -> None:
    """Makes the new names last. Windows cannot open a folder, and has no need to."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def describe_write_failure(error: OSError) -> str:
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        remedy = "the disk is full; free some space"
    elif isinstance(error, PermissionError):
        remedy = "it is locked or read-only; close it in any program that has it open, such as a spreadsheet"
    else:
        remedy = f"{error.strerror or error}; check the path"
    return f"cannot be written: {remedy}, then run the same command again. Earlier results are unharmed"


@contextmanager
def exclusive(folder: Path) -> Iterator[None]:
    """Keep other runs out of `folder`. The system drops the lock if this process dies."""
    from filelock import FileLock, Timeout

    lock, is_new = FileLock(folder / ".lock"), not folder.exists()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock.acquire(timeout=0)
    except Timeout:
        raise InputError(f"{folder}: another hwgen is working here; wait for it to end, then run again") from None
    except OSError as error:
        raise InputError(f"{folder}: {describe_write_failure(error)}") from None
    try:
        for leftover in folder.rglob(f".*{PARTIAL_SUFFIX}"):
            leftover.unlink(missing_ok=True)
        yield
    finally:
        lock.release()
        with suppress(OSError):
            if is_new and os.listdir(folder) in ([], [".lock"]):
                (folder / ".lock").unlink(missing_ok=True)
                folder.rmdir()
