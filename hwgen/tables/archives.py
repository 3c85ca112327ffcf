"""Zip files from outside, opened within limits."""

import io
import zipfile

from hwgen.errors import InputError
from hwgen.files import MEGABYTE

MOST_MEMBERS = 50_000


def open_zip(source: bytes | io.BufferedReader, limit: int) -> zipfile.ZipFile:
    """`limit` is on the size once unpacked. Reading a member never yields more than its declared size."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(source) if isinstance(source, bytes) else source)
    except (zipfile.BadZipFile, NotImplementedError, ValueError) as error:
        raise InputError(f"it is damaged or incomplete ({error}); download or save it again") from None
    members = archive.infolist()
    if len(members) > MOST_MEMBERS or sum(member.file_size for member in members) > limit:
        raise InputError(
            f"it unpacks to more than the limit of {limit // MEGABYTE:,} MB or {MOST_MEMBERS:,} files; "
            "check that it is the right file, or split it"
        )
    return archive
