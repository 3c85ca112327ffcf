"""Zip files from outside, opened within limits."""

import io
import zipfile
import zlib
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from typing import BinaryIO

from hwgen.errors import InputError
from hwgen.files import MEGABYTE

MOST_MEMBERS = 50_000
LARGEST_ZIP, LARGEST_INNER_ZIP, LARGEST_MEMBER = 4000 * MEGABYTE, 200 * MEGABYTE, 50 * MEGABYTE
DEEPEST = 3
"""Zips within zips."""
_OF_A_DOCUMENT = {"[Content_Types].xml", "mimetype"}
_UTF8_FLAG = 0x800


def open_zip(source: bytes | BinaryIO, limit: int) -> zipfile.ZipFile:
    """`limit` is on the size once unpacked. Reading a member never yields more than its declared size."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(source) if isinstance(source, bytes) else source)
    except (zipfile.BadZipFile, NotImplementedError, ValueError) as error:
        raise InputError(f"it is damaged or incomplete ({error}); download or save it again") from None
    _Allowance(limit, limit).spend(archive)
    return archive


def is_zip_of_files(file: BinaryIO) -> bool:
    """Workbooks and other documents are zips too, but are not."""
    return file.read(4) == b"PK\x03\x04" and not open_zip(file, LARGEST_ZIP).NameToInfo.keys() & _OF_A_DOCUMENT


def member_name(member: zipfile.ZipInfo) -> str:
    """Some programs write UTF-8 names without saying so, and some part folders with backslashes."""
    name = member.filename
    if not member.flag_bits & _UTF8_FLAG:
        with suppress(UnicodeError):
            name = name.encode("cp437").decode("utf-8")
    return name.replace("\\", "/")


def member_time(member: zipfile.ZipInfo) -> float | None:
    try:
        return datetime(*member.date_time).timestamp()
    except (ValueError, OverflowError, OSError):
        return None


@dataclass
class _Allowance:
    """What is left of the limits, which a zip shares with all those inside it."""

    limit: int
    size: int
    members: int = MOST_MEMBERS

    def spend(self, archive: zipfile.ZipFile) -> None:
        size, members = sum(member.file_size for member in archive.infolist()), len(archive.infolist())
        if size > self.size or members > self.members:
            raise InputError(
                f"it unpacks to more than the limit of {self.limit // MEGABYTE:,} MB or {MOST_MEMBERS:,} files; "
                "check that it is the right file, or split it"
            )
        self.size, self.members = self.size - size, self.members - members


class Unpacker:
    """Reads the members of a zip of submissions."""

    def __init__(self, source: bytes | BinaryIO, allowance: _Allowance | None = None, depth: int = 0) -> None:
        self.archive, self._depth = open_zip(source, LARGEST_ZIP), depth
        self._allowance = allowance or _Allowance(LARGEST_ZIP, LARGEST_ZIP)
        self._allowance.spend(self.archive)

    def read(self, member: zipfile.ZipInfo, limit: int = LARGEST_MEMBER) -> bytes:
        if member.file_size > limit:
            raise InputError(f"it unpacks to more than the limit of {limit // MEGABYTE} MB for one file")
        return self._start(member, member.file_size + 1)

    def inner(self, member: zipfile.ZipInfo) -> "Unpacker | None":
        """None if the member is no zip of files."""
        if self._start(member, 4) != b"PK\x03\x04":
            return None
        data = self.read(member, LARGEST_INNER_ZIP)
        if not is_zip_of_files(io.BytesIO(data)):
            return None
        if self._depth >= DEEPEST:
            raise InputError(f"it lies deeper than the limit of {DEEPEST} zips within a zip; unpack it first")
        return Unpacker(data, self._allowance, self._depth + 1)

    def _start(self, member: zipfile.ZipInfo, size: int) -> bytes:
        try:
            with self.archive.open(member) as file:
                return file.read(size)
        except (zipfile.BadZipFile, zlib.error, RuntimeError, NotImplementedError, EOFError, OSError) as error:
            raise InputError(f"it cannot be unpacked ({error}); download the zip again") from None
