"""The formats of pool by name. A new one is a module and a line here."""

from collections.abc import Callable

from hwgen.lms.blackboard import export_blackboard
from hwgen.lms.canvas import export_canvas_groups, export_canvas_quizzes
from hwgen.lms.moodle import export_moodle
from hwgen.lms.qti import QTI_21, QTI_30
from hwgen.lms.questions import Exported, Pool

POOL_FORMATS: dict[str, dict[str, Callable[[Pool], Exported]]] = {
    "moodle": {"cloze": export_moodle},
    "canvas": {"groups": export_canvas_groups, "quizzes": export_canvas_quizzes},
    "blackboard": {"pools": export_blackboard},
    "qti21": {"items": QTI_21.export},
    "qti30": {"items": QTI_30.export},
}
"""Each with its layouts, the default first."""
WITHOUT_DIAGRAMS = {"canvas": "Canvas", "blackboard": "Blackboard"}
"""The formats whose questions have one box each, and what their LMS is called."""
