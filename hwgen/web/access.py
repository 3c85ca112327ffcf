"""Who may see what. Every staff page gets its course, assignment or sheet from here.

To someone who has no role in a course, all that belongs to it does not exist.
"""

from typing import cast

from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.http import Http404, HttpRequest
from django.shortcuts import get_object_or_404

from hwgen.web.models import Assignment, Course, Role, Sheet, User

INSTRUCTOR, ASSISTANT = Role.INSTRUCTOR, Role.ASSISTANT


def user_of(request: HttpRequest) -> User:
    """For a page that needs signing in, as all do unless they say otherwise."""
    return cast(User, request.user)


def courses_of(user: User) -> QuerySet[Course]:
    own = Q(pk__in=user.roles.values("course"))
    return Course.objects.filter(own | Q(is_from_command_line=True) if user.is_administrator else own)


def role_in(course: Course, user: User) -> str:
    if user.is_administrator and course.is_from_command_line:
        return INSTRUCTOR
    return course.roles.filter(user=user).values_list("kind", flat=True).first() or ""


def is_instructor(request: HttpRequest, course: Course) -> bool:
    return role_in(course, user_of(request)) == INSTRUCTOR


def require(request: HttpRequest, course: Course, least: str) -> None:
    role = role_in(course, user_of(request))
    if not role:
        raise Http404
    if least == INSTRUCTOR and role != INSTRUCTOR:
        raise PermissionDenied


def course_for(request: HttpRequest, key: int, least: str) -> Course:
    course = get_object_or_404(Course, pk=key)
    require(request, course, least)
    return course


def assignment_for(request: HttpRequest, key: int, least: str) -> Assignment:
    assignment = get_object_or_404(Assignment.objects.select_related("course"), pk=key)
    require(request, assignment.course, least)
    return assignment


def published_for(request: HttpRequest, key: int, least: str) -> Assignment:
    assignment = assignment_for(request, key, least)
    if not assignment.heading:
        raise Http404
    return assignment


def sheet_for(request: HttpRequest, key: int, least: str) -> Sheet:
    sheet = get_object_or_404(Sheet.objects.select_related("assignment__course"), pk=key)
    require(request, sheet.assignment.course, least)
    return sheet
