import shutil

import pytest

import hwgen
from tests.support import NUMBERS, ROSTER, assignment


@pytest.fixture(scope="session")
def _typeset_build(tmp_path_factory):
    folder = tmp_path_factory.mktemp("typeset")
    hwgen.build(assignment(folder, NUMBERS, "propped-cantilever"), folder / "build", roster=ROSTER)
    return folder / "build"


@pytest.fixture
def build(_typeset_build, tmp_path):
    """The six sample students, with PDFs. Part 1a is 20 kN for all of them, and 1b is 10000 N."""
    assignment(tmp_path, NUMBERS, "propped-cantilever")
    return shutil.copytree(_typeset_build, tmp_path / "build")
