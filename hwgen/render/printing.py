"""All worksheets as one file for the printer."""

import io
import zlib
from collections.abc import Iterable
from pathlib import Path

import pikepdf

from hwgen.errors import InputError
from hwgen.render.batch import LANGUAGE, saved


def print_file(worksheets: Iterable[Path], fingerprint: str) -> bytes:
    """Each worksheet starts on a fresh leaf when printed on both sides."""
    whole = pikepdf.new()
    fonts: dict[str, pikepdf.Object] = {}
    for path in worksheets:
        try:
            with pikepdf.open(io.BytesIO(path.read_bytes())) as sheet:
                for page in sheet.pages:
                    whole.pages.append(_page_copy(whole, sheet, page, fonts))
                if len(sheet.pages) % 2:
                    _, _, width, height = map(float, sheet.pages[0].mediabox)
                    whole.add_blank_page(page_size=(width, height))
        except (OSError, pikepdf.PdfError) as error:
            raise InputError(f"{path}: cannot be read ({error}); delete it and build again") from None
    whole.Root.Lang = LANGUAGE
    whole.docinfo["/Creator"] = f"hwgen {fingerprint}"
    return saved(whole)


def _checksum(font: pikepdf.Object) -> int:
    """Of the glyphs that are embedded. Two batches may give different subsets the same name."""
    descriptor = (font.DescendantFonts[0] if "/DescendantFonts" in font else font).get(
        "/FontDescriptor", pikepdf.Dictionary()
    )
    return zlib.crc32(
        b"".join(file.read_raw_bytes() for key, file in descriptor.items() if key.startswith("/FontFile"))
    )


def _page_copy(
    whole: pikepdf.Pdf, sheet: pikepdf.Pdf, page: pikepdf.Page, fonts: dict[str, pikepdf.Object]
) -> pikepdf.Page:
    """The page without its form fields. Sheets of one batch hold the same fonts, which are copied only once."""
    own_fonts = page.Resources.get("/Font", pikepdf.Dictionary())
    shared = pikepdf.Dictionary()
    for name, font in own_fonts.items():
        key = f"{name} {font.get('/BaseFont')} {_checksum(font)}"
        if key not in fonts:
            fonts[key] = whole.copy_foreign(sheet.make_indirect(font))
        shared[name] = fonts[key]
    others = pikepdf.Dictionary({key: value for key, value in page.Resources.items() if key != "/Font"})
    resources = whole.copy_foreign(sheet.make_indirect(others))
    resources.Font = shared
    copy = pikepdf.Dictionary(
        Type=pikepdf.Name.Page,
        MediaBox=pikepdf.Array([float(edge) for edge in page.mediabox]),
        Contents=whole.copy_foreign(sheet.make_indirect(page.Contents)),
        Resources=resources,
    )
    return pikepdf.Page(whole.make_indirect(copy))
