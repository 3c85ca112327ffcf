"""Settings for processes that are hwgen's own. A program that calls the library keeps its own."""

import gc


def collect_less_often() -> None:
    """A class's record is many small objects that never die, which the collector would walk again and again."""
    gc.set_threshold(50_000, 20, 50)
