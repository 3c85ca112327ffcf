"""Every route against every role; forged forms; limits; and text that must stay text."""

import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import reverse

from hwgen.web import urls
from hwgen.web.accounts import reset_path
from hwgen.web.jobs.queue import enqueue
from hwgen.web.models import Assignment, Course, Job, Practice, Student
from tests.support import keys, record
from tests.web.people import ROSTER, SPAN_PROBLEM, Homework, Person, staff_member

ANYONE = {"health", "sign-in"}
BY_SECRET = {"join", "reset", "demo"}
STUDENT = {
    "student-home",
    "student-link",
    "sheet",
    "sheet-link",
    "draft",
    "new-practice",
    "practice",
    "practice-reading",
}
ANY_STAFF = {"home", "password", "picture", "sign-out"}
ADMINISTRATOR = {"invite"}
ASSISTANT = {"course", "report", "files", "dismiss", "view-as", "history", "decide", "job", "job-file"}
"""Every other route is for the course's instructors, so a new one is tested as that until it is listed."""


def addresses(homework):
    assignment, course = homework.assignment, homework.assignment.course
    homework.ana.open(homework.ana.link)
    homework.ana.follow("Practise")
    job = enqueue(course, "documents", "A file", {}, "/")
    Job.objects.filter(pk=job.pk).update(status=Job.DONE, file_name="key.pdf", file=b"secret")
    values = {
        "token": homework.ana.link.split("/")[2],
        "assignment": assignment.pk,
        "number": 1,
        "name": "propped-cantilever",
        "student": course.students.get(identifier="2").pk,
        "own": course.templates.create(name="own", source=SPAN_PROBLEM).pk,
    }
    keys = {"courses": course.pk, "assignments": assignment.pk, "sheets": homework.ana.key, "jobs": job.pk}
    keys |= {"s": Practice.objects.get(sheet=homework.ana.key).pk, "reset": homework.instructor.user.pk}
    for route in urls.urlpatterns:
        known = values | {"key": keys.get(str(route.pattern).partition("/")[0])}
        yield route.name, reverse(route.name, kwargs={name: known[name] for name in route.pattern.converters})


def outcomes(person, address):
    """Of a GET and of an empty POST, with a good token against forgery."""
    client = Client()
    if person:
        client.force_login(person.user)
    replies = client.get(address), client.post(address)
    assert all("default-src 'none'" in reply["Content-Security-Policy"] for reply in replies)
    return {"sign-in" if "/sign-in?" in reply.get("Location", "") else reply.status_code for reply in replies} - {405}


def test_every_route_against_every_role(tmp_path):
    homework = Homework(tmp_path)
    course = homework.assignment.course
    Course.objects.filter(pk=course.pk).update(is_from_command_line=False)
    assistant, administrator = staff_member(course, "assistant"), staff_member(is_administrator=True)
    outsider = staff_member(Course.objects.create(name="Another"), may_create_courses=True)
    routes = dict(addresses(homework))
    assert routes.keys() >= ANYONE | BY_SECRET | STUDENT | ANY_STAFF | ADMINISTRATOR | ASSISTANT
    allowed = {200, 302, 400}
    for name, address in sorted(routes.items(), key=lambda route: route[0].startswith("delete")):
        if name in BY_SECRET:  # With a student's token in place of theirs.
            assert outcomes(None, address) == {404}, name
        elif name in STUDENT:
            guessed = re.sub(r"/s/\w+", "/s/" + "0" * 40, address)
            assert outcomes(None, guessed) == outcomes(homework.instructor, guessed) == {404}, name
        elif name not in ANYONE:
            assert outcomes(None, address) == {"sign-in"}, name
            if name in ANY_STAFF:
                assert outcomes(outsider, address) <= allowed, name
            elif name in ADMINISTRATOR:
                assert (outcomes(homework.instructor, address), outcomes(administrator, address)) == ({403}, {200})
            else:
                assert outcomes(outsider, address) == outcomes(administrator, address) == {404}, name
                assert outcomes(assistant, address) <= (allowed if name in ASSISTANT else {403}), name
                is_last = name in ("delete-assignment", "delete-template")
                assert outcomes(homework.instructor, address) <= allowed | ({404} if is_last else set()), name


def test_one_course_gives_no_way_into_another(tmp_path):
    (tmp_path / "other").mkdir()
    own, other = Homework(tmp_path), Homework(tmp_path / "other")
    theirs, mine = dict(addresses(other)), own.assignment.course_id
    for name in "revoke", "template", "delete-template":
        assert outcomes(own.instructor, re.sub(r"^/courses/\d+", f"/courses/{mine}", theirs[name])) == {404}
    for name in STUDENT - {"student-home", "student-link"}:
        assert outcomes(None, re.sub(r"/s/\w+", "/s/" + own.ana.link.split("/")[2], theirs[name])) == {404}
    assert outcomes(None, theirs["practice"].replace(other.ana.link, other.bo.link)) == {404}


def test_every_form_needs_its_token(tmp_path):
    homework = Homework(tmp_path)
    for name, address in list(addresses(homework)):
        assert homework.instructor.client.post(address, {"1a": "20"}).status_code == 403, name


def test_no_key_is_in_any_reply_while_it_is_open(tmp_path):
    homework = Homework(tmp_path, "simply-supported-offset-load", "diagrams-couple-and-uniform-load")
    ana = homework.ana
    ana.answer({"1a": "1", "1b": "1", "1c": "1", "1d": "1"})
    ana.answer({"2a": "1", "2d.1": "1", "2d.2": "2", "2d.3": "domed"})
    replies = ana.client.get(ana.link).content.decode() + str(ana.type({"2c.1": "3"}))
    # The outlines of figures are full of numbers, and hold nothing that the figure does not show.
    replies = re.sub(r'<path .*?/>|<g .*?>| (x|y|viewBox|width|height)="[^"]*"|="[\w/?.]{20,}[^"]*"', "", replies)
    student = record(homework.collect())["students"][0]
    boxes = [box["value"] for part in student["problems"][1]["parts"] for box in part.get("boxes", ())]
    values = [value for value in (*keys(student).values(), *boxes) if isinstance(value, float)]
    telling = {f"{abs(value):.4g}" for value in values if len(f"{abs(value):.4g}") > 4}
    assert len(telling) > 3
    assert [text for text in telling if text in replies] == []
    assert "Bo" not in re.findall(r"\w+", replies)


def test_users_text_stays_text(tmp_path):
    markup = "<img src=x onerror=alert(1)>"
    statement = f"statement = '''{markup} $\\text{{<script>x</script>}}$ $\\text{{<a href=\"x\">y</a>}}$'''\n"
    template = statement + SPAN_PROBLEM.replace('"Fixed"', f'"{markup}"')
    roster = [ROSTER[0], ["1", markup, "ana@example.edu"], ["2", "=1+1", "bo@example.edu"]]
    homework = Homework(tmp_path, template, settings=f'instructions = "{markup}"', roster=roster)
    homework.ana.answer({"1a": f'">{markup}', "1b": "10\0"})
    homework.page_of(homework.ana).send({"label": "1a", "score": "1", "comment": markup})
    homework.report().follow("Files")
    homework.instructor.send(
        {"work": SimpleUploadedFile(f"{markup}.csv", f"student_id,1a\n{markup},1\n2,{markup}".encode())}, "Upload"
    )
    course, key = homework.assignment.course_id, homework.assignment.pk
    paths = [
        homework.ana.link,
        f"/sheets/{homework.ana.key}",
        f"/sheets/{homework.bo.key}",
        f"/courses/{course}/students",
    ]
    for path in [*paths, f"/assignments/{key}", f"/assignments/{key}/edit", f"/assignments/{key}/problems/1"]:
        page = homework.instructor.open(path)
        assert markup in page.text_content(), path
        assert page.xpath("//*[@onerror] | //main//script | //a[@href='x'] | //*[@style]") == [], path
    assert b"\n2,'=1+1" in homework.instructor.client.get(f"/courses/{course}/links.csv").content.replace(b'"', b"")


def test_an_assignment_cannot_name_a_file_on_the_server(tmp_path):
    instructor = staff_member(Course.objects.create(name="Mechanics"))
    (tmp_path / "secret.toml").write_text(SPAN_PROBLEM)
    instructor.open(f"/courses/{instructor.user.roles.get().course_id}")
    page = instructor.send(button="Compose")
    form = dict(page.get_element_by_id("compose").form_values()) | {"action": f"add:{tmp_path}/secret.toml"}
    assert b"There is no template" in instructor.client.post(page.base_url, form).content


def sign_in(email, password, status=200, address="127.0.0.1"):
    person = Person()
    person.client.defaults["REMOTE_ADDR"] = address
    person.open("/sign-in?next=//elsewhere.invalid/")
    return person.send({"email": email, "password": password}, status=status).base_url


def test_signing_in_is_throttled_and_a_reset_link_is_good_once():
    member = staff_member()
    email, link, other = member.user.email, reset_path(type(member.user).objects.get(pk=member.user.pk)), Person()
    other.open(link)
    other.send({"password": "a new long password"})
    Person().open(link, 404)
    assert member.open("/").base_url == "/sign-in"
    assert sign_in(email.upper(), "a new long password") == "/"
    assert [sign_in(email, "a guess") for _ in range(5)] == ["/sign-in"] * 5
    sign_in(email, "a new long password", 429)
    assert sign_in(email, "a new long password", address="127.0.0.2") == "/"


def test_size_and_rate_are_limited(tmp_path):
    ana = Homework(tmp_path).ana
    page = ana.open(ana.link)
    ana.send({"1a": "1" * 300_000}, status=413)
    ana.send({"1a": "1" * 30_000}, page=page)
    assert "3 tries left" in ana.about("1a")
    statuses = [ana.client.post(ana.link, dict(page.forms[0].form_values())).status_code for _ in range(120)]
    assert statuses == [200] * 119 + [429]


@pytest.mark.parametrize("model", [Student, Assignment])
def test_tokens_cannot_be_guessed(model):
    tokens = {getattr(model(), "token" if model is Student else "name") for _ in range(50)}
    assert len(tokens) == 50 and {len(token) for token in tokens} == {40}
