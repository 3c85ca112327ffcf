"""Courses, with their students and staff."""

import json

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.db import transaction
from django.db.models import Avg, Count, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from django.views.decorators.http import require_POST, require_safe

from hwgen.course.schedule import schedule_for
from hwgen.errors import InputError
from hwgen.web.access import ASSISTANT, INSTRUCTOR, course_for, courses_of, is_instructor, user_of
from hwgen.web.accounts import invitation_path
from hwgen.web.classwork.rosters import link_of, links_csv
from hwgen.web.classwork.stored import database_text, record_without_students
from hwgen.web.forms import CourseForm, StudentForm
from hwgen.web.jobs.tasks import safe_name
from hwgen.web.models import Course, Job, Role, Sheet, User, new_token
from hwgen.web.pages import download, form_data, page, site_url, url
from hwgen.web.views.jobs import start, uploaded

_STUDENTS_ON_A_PAGE = 500


def home(request: HttpRequest) -> HttpResponse:
    user, form = user_of(request), CourseForm(form_data(request))
    if form.is_valid():
        if not user.may_create_courses:
            raise PermissionDenied
        # A double click makes one course.
        with transaction.atomic():
            User.objects.select_for_update().get(pk=user.pk)
            made = courses_of(user).filter(name=form.cleaned_data["name"], students=None, assignments=None).first()
            if made is None:
                made = Course.objects.create(**form.cleaned_data)
                made.roles.create(user=user, kind=INSTRUCTOR)
        return redirect("course", made.pk)
    enrolled = Count("students", filter=Q(students__is_enrolled=True, students__is_test=False))
    return page(request, "home", courses=courses_of(user).annotate(size=enrolled).order_by("-pk"), form=form)


@require_safe
def course(request: HttpRequest, key: int) -> HttpResponse:
    found = course_for(request, key, ASSISTANT)
    sheets = Sheet.objects.filter(assignment__course=found, student__is_test=False, student__is_enrolled=True)
    tallies = {
        row["assignment"]: row
        for row in sheets.values("assignment").annotate(started=Count("score"), mean=Avg("score"))
    }
    rows = []
    for assignment in found.assignments.order_by("-pk"):
        record = record_without_students(assignment.heading) if assignment.heading else None
        schedule = record and schedule_for(record.heading.marking, "")
        rows.append((assignment, record, schedule, tallies.get(assignment.pk, {"started": 0, "mean": None})))
    return page(
        request,
        "course",
        course=found,
        rows=rows,
        now=timezone.now(),
        size=found.students.filter(is_enrolled=True, is_test=False).count(),
        jobs=found.jobs.filter(status__in=[Job.WAITING, Job.RUNNING]).only("title"),
        may_edit=is_instructor(request, found),
    )


def students(request: HttpRequest, key: int) -> HttpResponse:
    found, form = course_for(request, key, INSTRUCTOR), StudentForm(form_data(request))
    if form.is_valid():
        identifier, name, email = (form.cleaned_data[field] for field in ("identifier", "name", "email"))
        student = [identifier, name, {"number": identifier} | ({"email": email} if email else {})]
        return start(request, found, "roster", f"Adding {name}", {"student": student}, url("students", key))
    everyone = found.students.filter(is_test=False).order_by("-is_enrolled", "name", "identifier")
    shown = Paginator(everyone, _STUDENTS_ON_A_PAGE).get_page(request.GET.get("page"))
    rows = [(each, json.loads(each.ids).get("email", ""), link_of(each, None, site_url(request))) for each in shown]
    return page(request, "students", course=found, rows=rows, shown=shown, form=form, may_edit=True)


@require_POST
def upload_roster(request: HttpRequest, key: int) -> HttpResponse:
    found, arguments = course_for(request, key, INSTRUCTOR), {"only_adds": "drop" not in request.POST}
    upload = uploaded(request, "roster", most=1)
    return start(request, found, "roster", "Reading the roster", arguments, url("students", key), upload)


@require_safe
def course_links(request: HttpRequest, key: int) -> HttpResponse:
    found = course_for(request, key, INSTRUCTOR)
    return download(f"{safe_name(found.name)} links.csv", links_csv(found.students.all(), None, site_url(request)))


@require_POST
def revoke_link(request: HttpRequest, key: int, student: int) -> HttpResponse:
    found = get_object_or_404(course_for(request, key, INSTRUCTOR).students, pk=student)
    found.token = new_token()
    found.save(update_fields=["token"])
    link = link_of(found, None, site_url(request))
    messages.success(request, f"The old link of {found.name or found.identifier} is shut. Send them this one: {link}")
    return redirect("students", key)


def course_settings(request: HttpRequest, key: int) -> HttpResponse:
    found = course_for(request, key, INSTRUCTOR)
    form = CourseForm(form_data(request), initial={"name": found.name, "timezone": found.timezone})
    if form.is_valid():
        Course.objects.filter(pk=key).update(**form.cleaned_data)
        messages.success(request, "Saved. Assignments that you have already begun keep their time zone.")
        return redirect("course-settings", key)
    roles = found.roles.select_related("user").order_by("-kind", "user__name")
    invitations = found.invitations.filter(expires__gt=timezone.now()).count()
    return page(
        request, "course-settings", course=found, form=form, roles=roles, invitations=invitations, may_edit=True
    )


@require_POST
def staff(request: HttpRequest, key: int) -> HttpResponse:
    found = course_for(request, key, INSTRUCTOR)
    if (kind := request.POST.get("invite")) in (INSTRUCTOR, ASSISTANT):
        link = site_url(request) + invitation_path(kind, found)
        return page(request, "invitation", link=link, what=f"the role of {kind} in this course", course=found)
    if (role := request.POST.get("remove", "")).isdecimal() and len(role) < 18:
        _remove(found, int(role))
    # Whoever is removed may have kept an invitation for themselves.
    found.invitations.all().delete()
    messages.success(request, "Done. Invitations that had not been used are withdrawn.")
    return redirect("course-settings", key) if is_instructor(request, found) else redirect("home")


@transaction.atomic
def _remove(course: Course, role: int) -> None:
    Course.objects.select_for_update().get(pk=course.pk)
    if not course.is_from_command_line and not course.roles.filter(kind=INSTRUCTOR).exclude(pk=role).exists():
        raise InputError("a course needs an instructor; invite another one first")
    Role.objects.filter(course=course, pk=role).delete()


@require_POST
def delete_course(request: HttpRequest, key: int) -> HttpResponse:
    found = course_for(request, key, INSTRUCTOR)
    if database_text(request.POST.get("confirm", "")).split() != found.name.split():
        raise InputError("that is not the name of the course, so nothing was deleted")
    found.delete()
    messages.success(request, f"{found.name} is deleted, with its students and all their work.")
    return redirect("home")
