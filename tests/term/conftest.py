import shutil

import pytest

import hwgen
from tests.support import ROSTER, assignment
from tests.term.course import SETTINGS, TEMPLATE, Course


@pytest.fixture(scope="session")
def _week(tmp_path_factory):
    folder = tmp_path_factory.mktemp("week")
    hwgen.build(assignment(folder, TEMPLATE, settings=SETTINGS), folder / "build", roster=ROSTER)
    return folder


@pytest.fixture
def course(_week, tmp_path):
    return Course(shutil.copytree(_week, tmp_path / "week"))
