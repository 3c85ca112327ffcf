"""What a worksheet carries to say whose it is."""

IDENTITY_FIELD, IDENTITY_KEY = "hwgen_sheet", "/HwgenSheet"


def sheet_identity(sheet: str, student_id: str) -> str:
    return f"{sheet} {student_id}"
