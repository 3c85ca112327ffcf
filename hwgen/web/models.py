"""The tables of a site. There is no state outside them.

JSON is kept as text, since PostgreSQL's own type reorders keys and refuses characters that a student can type.
"""

import secrets
from typing import ClassVar, Self

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models
from django.db.models import CASCADE, UniqueConstraint
from django.utils import timezone


def new_token() -> str:
    """For an address that nobody can guess. It has only letters and digits, so that mail programs leave it whole."""
    return secrets.token_hex(20)


class Setting(models.Model):
    """A value for the whole site, such as its secret key."""

    name = models.CharField(max_length=40, primary_key=True)
    value = models.TextField()


class User(AbstractBaseUser):
    """Someone who teaches, and signs in with a password."""

    email = models.EmailField(unique=True)
    name = models.CharField(max_length=200)
    is_administrator = models.BooleanField(default=False)
    may_create_courses = models.BooleanField(default=False)

    objects: ClassVar[BaseUserManager[Self]] = BaseUserManager()
    USERNAME_FIELD = "email"


class Course(models.Model):
    """A class, with its staff and its assignments."""

    name = models.CharField(max_length=700)
    timezone = models.CharField(max_length=80, blank=True)
    is_from_command_line = models.BooleanField(default=False)
    """Whether `hwgen publish` made it. The site's administrator then teaches it."""


class Role(models.Model):
    """What one user is in one course."""

    INSTRUCTOR, ASSISTANT = "instructor", "assistant"

    course = models.ForeignKey(Course, CASCADE, related_name="roles")
    user = models.ForeignKey(User, CASCADE, related_name="roles")
    kind = models.CharField(max_length=20)

    class Meta:
        constraints = [UniqueConstraint(fields=["course", "user"], name="one_role_in_a_course")]


class Invitation(models.Model):
    """A link, good for one use, that gives a role in a course or an account on the site."""

    ADMINISTRATOR = "administrator"

    token = models.CharField(max_length=40, unique=True, default=new_token)
    course = models.ForeignKey(Course, CASCADE, null=True, related_name="invitations")
    kind = models.CharField(max_length=20)
    expires = models.DateTimeField()


class Student(models.Model):
    """A member of a class. Whoever has their token is taken to be them."""

    course = models.ForeignKey(Course, CASCADE, related_name="students")
    identifier = models.TextField()
    name = models.TextField(blank=True)
    ids = models.TextField(default="{}")
    """Every id that the roster gave, by kind."""
    is_enrolled = models.BooleanField(default=True)
    is_test = models.BooleanField(default=False)
    """Whether it is the one that staff view the course as. It is in no report."""
    token = models.CharField(max_length=40, unique=True, default=new_token)

    class Meta:
        constraints = [UniqueConstraint(fields=["course", "identifier", "is_test"], name="one_student_for_an_id")]


class OwnTemplate(models.Model):
    """A template that a course's instructors have written."""

    course = models.ForeignKey(Course, CASCADE, related_name="templates")
    name = models.CharField(max_length=80)
    source = models.TextField()
    passed_source = models.TextField(blank=True)
    """The latest that passed its check. Only that is ever worked during a request."""
    report = models.TextField(blank=True)

    class Meta:
        constraints = [UniqueConstraint(fields=["course", "name"], name="one_template_for_a_name")]


class Assignment(models.Model):
    """A draft until it has a heading."""

    course = models.ForeignKey(Course, CASCADE, related_name="assignments")
    name = models.CharField(max_length=100, unique=True, default=new_token)
    """As given to `hwgen publish`, or else one that cannot be guessed."""
    title = models.CharField(max_length=300)
    source = models.TextField()
    """The assignment's TOML."""
    files = models.TextField(default="{}")
    """The text of each template that is not a bundled one, by the name that `source` has for it."""
    heading = models.TextField(blank=True)
    """That of its record."""
    revision = models.IntegerField(default=0)
    last_change = models.TextField(blank=True)
    """In words that follow `because`."""
    is_released = models.BooleanField(default=False)
    given_away = models.TextField(default="{}")
    """The parts for which all who answer get full marks, each with a comment."""
    known_builds = models.TextField(default="[]")
    """Digests of the keys and the settings of each build that has been published or collected."""


class Sheet(models.Model):
    """One student's problems in one assignment, and their marks."""

    assignment = models.ForeignKey(Assignment, CASCADE, related_name="sheets")
    student = models.ForeignKey(Student, CASCADE, related_name="sheets")
    record = models.TextField()
    """Their entry in the assignment's record."""
    extension = models.DateTimeField(null=True)
    extra_tries = models.IntegerField(default=0)
    is_released = models.BooleanField(default=False)
    """A release is of the problems that students have then, and not of any that are dealt later."""
    key_shown = models.DateTimeField(null=True)
    key_unseen = models.DateTimeField(null=True)
    """When staff last said that the student has not seen it."""
    marks = models.TextField(blank=True)
    marked_under = models.CharField(max_length=80, blank=True)
    """A digest of the keys and settings, and the release of hwgen, that gave `marks`."""
    score = models.FloatField(null=True)
    version = models.IntegerField(default=0)
    """Goes up with every change, so that of two simultaneous ones the second is worked out again."""

    class Meta:
        constraints = [UniqueConstraint(fields=["assignment", "student"], name="one_sheet_for_a_student")]


class DrawnSheet(models.Model):
    """The words and figures of a sheet, kept because they take longer to make than all the rest of its page."""

    sheet = models.OneToOneField(Sheet, CASCADE, primary_key=True)
    stamp = models.CharField(max_length=40)
    packed = models.BinaryField()


class DealtVariant(models.Model):
    """A variant that somebody has, for marks or for practice. One of either kind is never dealt as the other."""

    assignment = models.ForeignKey(Assignment, CASCADE, related_name="variants")
    family = models.CharField(max_length=16)
    numbers = models.TextField()
    digest = models.CharField(max_length=16, db_index=True)
    is_practice = models.BooleanField()


class Submission(models.Model):
    """A try online, or an attempt on paper."""

    sheet = models.ForeignKey(Sheet, CASCADE, related_name="submissions")
    key = models.CharField(max_length=16)
    source = models.TextField()
    attempt = models.TextField()
    ended = models.TextField(blank=True)
    """Why it no longer counts, in words that follow `it was`."""


class GivenMark(models.Model):
    """An override."""

    sheet = models.ForeignKey(Sheet, CASCADE, related_name="given_marks")
    key = models.CharField(max_length=16)
    source = models.TextField()
    override = models.TextField()


class Draft(models.Model):
    """What stands in a student's boxes for one part."""

    sheet = models.ForeignKey(Sheet, CASCADE, related_name="drafts")
    label = models.CharField(max_length=4)
    sheet_name = models.CharField(max_length=16)
    answers = models.TextField()
    saved = models.DateTimeField()

    class Meta:
        constraints = [UniqueConstraint(fields=["sheet", "label"], name="one_draft_of_a_part")]


class Notice(models.Model):
    """For staff to dismiss: a lowered score, which its student is shown too, or a file that was not graded."""

    assignment = models.ForeignKey(Assignment, CASCADE, related_name="notices")
    sheet = models.ForeignKey(Sheet, CASCADE, null=True, related_name="notices")
    text = models.TextField()
    created = models.DateTimeField(default=timezone.now)
    score_before = models.FloatField(null=True)
    """If the total fell. Once it is back there, the notice leaves the class report."""
    is_dismissed = models.BooleanField(default=False)


class Practice(models.Model):
    """A variant that a student was dealt for no marks."""

    sheet = models.ForeignKey(Sheet, CASCADE, related_name="practices")
    problem = models.IntegerField()
    template = models.TextField()
    record = models.TextField()


class Job(models.Model):
    """A piece of heavy work, and what came of it."""

    WAITING, RUNNING, DONE, FAILED = "waiting", "running", "done", "failed"

    course = models.ForeignKey(Course, CASCADE, related_name="jobs")
    kind = models.CharField(max_length=20)
    title = models.TextField()
    arguments = models.TextField()
    upload = models.BinaryField(default=b"")
    back_to = models.TextField()
    """The page to return to."""
    status = models.CharField(max_length=10, default=WAITING, db_index=True)
    stage = models.TextField(blank=True)
    share_done = models.FloatField(default=0)
    starts = models.IntegerField(default=0)
    lease = models.DateTimeField(null=True)
    """Until when the process that runs it is taken to be alive."""
    messages = models.TextField(default="[]")
    file_name = models.TextField(blank=True)
    file = models.BinaryField(default=b"")
    created = models.DateTimeField(default=timezone.now)


class Tally(models.Model):
    """How often something has been done in one period, for a limit on its rate."""

    key = models.CharField(max_length=40, primary_key=True)
    count = models.IntegerField()
    expires = models.BigIntegerField(db_index=True)
    """In seconds since 1970."""
