"""Students and staff who use the site's own forms, without a server in between."""

import secrets
from urllib.parse import urljoin

import lxml.html
from django.test import Client

import hwgen
from hwgen.web.commands import collect_named, publish_source
from hwgen.web.jobs.queue import claim
from hwgen.web.jobs.worker import run_job
from hwgen.web.models import Assignment, Sheet, User
from hwgen.workflows.progress import silent
from tests.support import POINT, SPAN, assignment, fixed_template, scores, write_table
from tests.web.servers import words

# R_A = 20 kN, R_B = 10 kN, and the moment under the load is 40 kN m.
SPAN_PROBLEM = fixed_template(SPAN + POINT, "reaction(A)", "reaction(B)", "moment(a)", L="6 m", a="2 m", P="30 kN")
DUE = 'timezone = "UTC"\ndue = 2040-01-10T12:00:00\n'
ROSTER = [["Student ID", "Name", "Email"], ["1", "Ana", "ana@example.edu"], ["2", "Bo", "bo@example.edu"]]


class Person:
    def __init__(self):
        self.client = Client(enforce_csrf_checks=True)

    def _read(self, reply, status):
        while job := claim():
            run_job(job.pk)
        if reply.status_code == 302:
            return self.open(reply["Location"], status)
        assert reply.status_code == status, words(lxml.html.fromstring(reply.content))
        self.page = lxml.html.fromstring(reply.content.decode(), base_url=reply.request["PATH_INFO"])
        return self.page

    def open(self, path, status=200):
        return self._read(self.client.get(path), status)

    def send(self, values=None, button="", status=200, page=None):
        """Sends the first form of the page that has these fields, and a button whose text begins so."""
        page, values = self.page if page is None else page, values or {}
        for form in page.forms:
            buttons = [each for each in form.iter("button") if words(each).startswith(button)]
            if set(values) <= set(form.inputs.keys()) and (buttons or not button):
                pressed = buttons[0].attrib if button else {}
                named = {pressed["name"]: pressed.get("value", "")} if "name" in pressed else {}
                address = urljoin(page.base_url, pressed.get("formaction") or form.get("action", ""))
                data = {
                    name: value
                    for name, value in (dict(form.form_values()) | named | values).items()
                    if value is not None
                }
                return self._read(self.client.post(address.partition("#")[0], data), status)
        raise AssertionError(f"no form has {list(values)} and a button `{button}`")

    def follow(self, text):
        return self.open(next(each.get("href") for each in self.page.iter("a") if words(each).startswith(text)))

    def download(self, text):
        reply = self.client.get(next(a.get("href") for a in self.page.iter("a") if words(a).startswith(text)))
        assert reply["Content-Disposition"].startswith("attachment")
        return reply.content

    @property
    def text(self):
        return words(self.page.get_element_by_id("main"))


class Student(Person):
    def __init__(self, sheet):
        super().__init__()
        self.key, self.link = sheet.pk, f"/s/{sheet.student.token}/{sheet.assignment_id}/"

    def answer(self, boxes, *, reload=True):
        """Returns the score afterwards."""
        if reload:
            self.open(self.link)
        self.send(boxes)
        return self.score

    def type(self, boxes):
        form = next(form for form in self.open(self.link).forms if set(boxes) <= set(form.inputs.keys()))
        return self.client.post(form.get("data-draft"), dict(form.form_values()) | boxes).json()

    def about(self, label):
        return words(self.page.get_element_by_id(f"about-{label}"))

    @property
    def score(self):
        return round(Sheet.objects.get(pk=self.key).score or 0, 6)


def staff_member(course=None, kind="instructor", **more):
    person = Person()
    person.user = User.objects.create(email=f"{secrets.token_hex(5)}@example.edu", name="Ida Ost", **more)
    person.client.force_login(person.user)
    if course:
        course.roles.create(user=person.user, kind=kind)
    return person


class Homework:
    """An assignment that is published from the command line to Ana and Bo, with an instructor."""

    def __init__(self, folder, *templates, settings="", source=None, roster=ROSTER):
        self.folder, self.name, self.templates = folder, secrets.token_hex(5), templates or [SPAN_PROBLEM]
        self.publish(settings, source=source, roster=roster)
        self.assignment = Assignment.objects.get(name=self.name)
        self.ana, self.bo = self.student("1"), self.student("2")
        self.instructor = staff_member(self.assignment.course)

    def publish(self, settings="", *, source=None, roster=None, rekey=False):
        source = source or assignment(self.folder, *self.templates, settings=settings)
        roster = roster and write_table(self.folder / "roster.csv", roster)
        options = {"roster": roster, "course": None, "rekey": rekey, "links": None, "address": "", "progress": silent}
        return publish_source(source, self.name, **options).notices

    def student(self, identifier):
        return Student(self.assignment.sheets.get(student__identifier=identifier))

    def report(self):
        self.instructor.open(f"/assignments/{self.assignment.pk}")
        return self.instructor

    def page_of(self, student):
        self.instructor.open(f"/sheets/{student.key}")
        return self.instructor

    def collect(self, *, pdf=False):
        """Checks that the build has the site's scores, also when it is graded again, and returns it."""
        build = self.folder / "build"
        collect_named(self.name, build, pdf=pdf, jobs=1, progress=silent)
        sheets = self.assignment.sheets.filter(student__is_test=False).values_list("student__identifier", "score")
        on_site = {student: round(score, 6) for student, score in sheets if score}
        for _ in range(2):
            assert {student: round(score, 6) for student, score in scores(build).items() if score} == on_site
            hwgen.grade(build, pdf=pdf)
        return build
