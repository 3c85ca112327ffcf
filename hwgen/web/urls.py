"""Every route. A page needs signing in unless its view says otherwise."""

from django.urls import path, register_converter
from django.urls.converters import IntConverter, StringConverter

from hwgen.web.views import (
    accounts,
    compose,
    courses,
    history,
    jobs,
    own_templates,
    practice,
    refusals,
    report,
    student,
)


class _Key(IntConverter):
    regex = "[0-9]{1,18}"


class _Word(StringConverter):
    regex = "[A-Za-z0-9-]{1,100}"


register_converter(_Key, "key")
register_converter(_Word, "word")

handler400, handler403, handler404 = refusals.bad_request, refusals.forbidden, refusals.not_found
handler500 = refusals.failure

_SHEET = "s/<word:token>/<key:assignment>/"
urlpatterns = [
    path("health", refusals.health, name="health"),
    # Students
    path("s/<word:token>/", student.assignments, name="student-home"),
    path(_SHEET, student.sheet, name="sheet"),
    # Mail programs take a slash at the end for punctuation.
    path("s/<word:token>", student.assignments, name="student-link"),
    path(_SHEET.removesuffix("/"), student.sheet, name="sheet-link"),
    path(f"{_SHEET}draft", student.draft, name="draft"),
    path(f"{_SHEET}problems/<key:number>/practice", practice.new_practice, name="new-practice"),
    path(f"{_SHEET}practice/<key:key>", practice.practice, name="practice"),
    path(f"{_SHEET}practice/<key:key>/reading", practice.practice_reading, name="practice-reading"),
    # Accounts
    path("sign-in", accounts.sign_in, name="sign-in"),
    path("sign-out", accounts.sign_out, name="sign-out"),
    path("join/<word:token>", accounts.join, name="join"),
    path("reset/<key:key>/<word:token>", accounts.reset_password, name="reset"),
    path("demo/<word:token>", accounts.enter_demo, name="demo"),
    path("password", accounts.change_password, name="password"),
    path("invite", accounts.invite_instructor, name="invite"),
    # Courses
    path("", courses.home, name="home"),
    path("courses/<key:key>", courses.course, name="course"),
    path("courses/<key:key>/students", courses.students, name="students"),
    path("courses/<key:key>/students/<key:student>/revoke", courses.revoke_link, name="revoke"),
    path("courses/<key:key>/roster", courses.upload_roster, name="roster"),
    path("courses/<key:key>/links.csv", courses.course_links, name="course-links"),
    path("courses/<key:key>/settings", courses.course_settings, name="course-settings"),
    path("courses/<key:key>/staff", courses.staff, name="staff"),
    path("courses/<key:key>/delete", courses.delete_course, name="delete-course"),
    path("courses/<key:key>/templates", own_templates.templates, name="templates"),
    path("courses/<key:key>/templates/<key:own>", own_templates.template, name="template"),
    path("courses/<key:key>/templates/<key:own>/delete", own_templates.delete_template, name="delete-template"),
    path("courses/<key:key>/new", compose.new_assignment, name="new-assignment"),
    # Assignments
    path("catalogue/<word:name>.svg", compose.picture, name="picture"),
    path("assignments/<key:key>", report.report, name="report"),
    path("assignments/<key:key>/edit", compose.edit, name="edit"),
    path("assignments/<key:key>/preview", compose.preview, name="preview"),
    path("assignments/<key:key>/toml", compose.as_toml, name="toml"),
    path("assignments/<key:key>/copy", compose.copy_assignment, name="copy-assignment"),
    path("assignments/<key:key>/delete", compose.delete_assignment, name="delete-assignment"),
    path("assignments/<key:key>/problems/<key:number>", own_templates.correct_key, name="correct-key"),
    path("assignments/<key:key>/links.csv", report.links, name="links"),
    path("assignments/<key:key>/files", report.files, name="files"),
    path("assignments/<key:key>/release", report.release, name="release"),
    path("assignments/<key:key>/dismiss", report.dismiss, name="dismiss"),
    path("assignments/<key:key>/everyone", report.for_everyone, name="everyone"),
    path("assignments/<key:key>/view-as", report.view_as_student, name="view-as"),
    path("sheets/<key:key>", history.history, name="history"),
    path("sheets/<key:key>/decide", history.decide, name="decide"),
    path("sheets/<key:key>/redraw", history.redraw, name="redraw"),
    path("jobs/<key:key>", jobs.job, name="job"),
    path("jobs/<key:key>/file", jobs.job_file, name="job-file"),
]
