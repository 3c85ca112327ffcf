"""The failures that users are told about, and helpers for wording them."""

from collections.abc import Iterable
from difflib import get_close_matches


class HwgenError(Exception):
    """A failure whose message is written for the user."""

    exit_status = 2


class InputError(HwgenError):
    """Bad input, or a machine that cannot do what was asked."""


class CheckError(HwgenError):
    """Two results that must agree do not."""

    exit_status = 1


class located:
    """A context that puts `place` in front of any message raised inside."""

    def __init__(self, place: object) -> None:
        self.place = place

    def __enter__(self) -> None:
        return None

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, HwgenError):
            raise type(error)(f"{self.place}: {error}") from None


_OWN_TERMS = {
    "section": "cross_section",
    "moment_of_inertia": "second_moment",
    "inertia": "second_moment",
    "neutral_axis": "centroid",
}
"""For other names that textbooks use."""


def suggestion(name: str, known: Iterable[str]) -> str:
    """The remedy for a name that is not among `known`."""
    options = {option.lower(): option for option in known}
    if close := get_close_matches(_OWN_TERMS.get(name.lower(), name.lower()), options, n=1) or get_close_matches(
        name.lower(), options, n=1
    ):
        return f"did you mean `{options[close[0]]}`?"
    return "use one of " + listing(f"`{option}`" for option in options.values()) if options else "remove it"


def listing(items: Iterable[object], most: int = 12) -> str:
    words = [str(item) for item in items]
    return ", ".join(words[:most]) + (f" and {len(words) - most} more" if len(words) > most else "")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
