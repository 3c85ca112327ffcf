"""The tables of the first release with a site."""

import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import hwgen.web.models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="User",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("password", models.CharField(max_length=128, verbose_name="password")),
                ("last_login", models.DateTimeField(blank=True, null=True, verbose_name="last login")),
                ("email", models.EmailField(max_length=254, unique=True)),
                ("name", models.CharField(max_length=200)),
                ("is_administrator", models.BooleanField(default=False)),
                ("may_create_courses", models.BooleanField(default=False)),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Course",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=700)),
                ("timezone", models.CharField(blank=True, max_length=80)),
                ("is_from_command_line", models.BooleanField(default=False)),
            ],
        ),
        migrations.CreateModel(
            name="Sheet",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("record", models.TextField()),
                ("extension", models.DateTimeField(null=True)),
                ("extra_tries", models.IntegerField(default=0)),
                ("is_released", models.BooleanField(default=False)),
                ("key_shown", models.DateTimeField(null=True)),
                ("key_unseen", models.DateTimeField(null=True)),
                ("marks", models.TextField(blank=True)),
                ("marked_under", models.CharField(blank=True, max_length=80)),
                ("score", models.FloatField(null=True)),
                ("version", models.IntegerField(default=0)),
            ],
        ),
        migrations.CreateModel(
            name="Setting",
            fields=[
                ("name", models.CharField(max_length=40, primary_key=True, serialize=False)),
                ("value", models.TextField()),
            ],
        ),
        migrations.CreateModel(
            name="Tally",
            fields=[
                ("key", models.CharField(max_length=40, primary_key=True, serialize=False)),
                ("count", models.IntegerField()),
                ("expires", models.BigIntegerField(db_index=True)),
            ],
        ),
        migrations.CreateModel(
            name="Assignment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(default=hwgen.web.models.new_token, max_length=100, unique=True)),
                ("title", models.CharField(max_length=300)),
                ("source", models.TextField()),
                ("files", models.TextField(default="{}")),
                ("heading", models.TextField(blank=True)),
                ("revision", models.IntegerField(default=0)),
                ("last_change", models.TextField(blank=True)),
                ("is_released", models.BooleanField(default=False)),
                ("given_away", models.TextField(default="{}")),
                ("known_builds", models.TextField(default="[]")),
                (
                    "course",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="assignments", to="web.course"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="DealtVariant",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("family", models.CharField(max_length=16)),
                ("numbers", models.TextField()),
                ("digest", models.CharField(db_index=True, max_length=16)),
                ("is_practice", models.BooleanField()),
                (
                    "assignment",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="variants", to="web.assignment"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="DrawnSheet",
            fields=[
                (
                    "sheet",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE, primary_key=True, serialize=False, to="web.sheet"
                    ),
                ),
                ("stamp", models.CharField(max_length=40)),
                ("packed", models.BinaryField()),
            ],
        ),
        migrations.AddField(
            model_name="sheet",
            name="assignment",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="sheets", to="web.assignment"
            ),
        ),
        migrations.CreateModel(
            name="GivenMark",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("key", models.CharField(max_length=16)),
                ("source", models.TextField()),
                ("override", models.TextField()),
                (
                    "sheet",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="given_marks", to="web.sheet"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Invitation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("token", models.CharField(default=hwgen.web.models.new_token, max_length=40, unique=True)),
                ("kind", models.CharField(max_length=20)),
                ("expires", models.DateTimeField()),
                (
                    "course",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="invitations",
                        to="web.course",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Job",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("kind", models.CharField(max_length=20)),
                ("title", models.TextField()),
                ("arguments", models.TextField()),
                ("upload", models.BinaryField(default=b"")),
                ("back_to", models.TextField()),
                ("status", models.CharField(db_index=True, default="waiting", max_length=10)),
                ("stage", models.TextField(blank=True)),
                ("share_done", models.FloatField(default=0)),
                ("starts", models.IntegerField(default=0)),
                ("lease", models.DateTimeField(null=True)),
                ("messages", models.TextField(default="[]")),
                ("file_name", models.TextField(blank=True)),
                ("file", models.BinaryField(default=b"")),
                ("created", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "course",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="jobs", to="web.course"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Notice",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("text", models.TextField()),
                ("created", models.DateTimeField(default=django.utils.timezone.now)),
                ("score_before", models.FloatField(null=True)),
                ("is_dismissed", models.BooleanField(default=False)),
                (
                    "assignment",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="notices", to="web.assignment"
                    ),
                ),
                (
                    "sheet",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.CASCADE, related_name="notices", to="web.sheet"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Practice",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("problem", models.IntegerField()),
                ("template", models.TextField()),
                ("record", models.TextField()),
                (
                    "sheet",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="practices", to="web.sheet"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Student",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("identifier", models.TextField()),
                ("name", models.TextField(blank=True)),
                ("ids", models.TextField(default="{}")),
                ("is_enrolled", models.BooleanField(default=True)),
                ("is_test", models.BooleanField(default=False)),
                ("token", models.CharField(default=hwgen.web.models.new_token, max_length=40, unique=True)),
                (
                    "course",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="students", to="web.course"
                    ),
                ),
            ],
        ),
        migrations.AddField(
            model_name="sheet",
            name="student",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="sheets", to="web.student"
            ),
        ),
        migrations.CreateModel(
            name="Submission",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("key", models.CharField(max_length=16)),
                ("source", models.TextField()),
                ("attempt", models.TextField()),
                ("ended", models.TextField(blank=True)),
                (
                    "sheet",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="submissions", to="web.sheet"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Draft",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("label", models.CharField(max_length=4)),
                ("sheet_name", models.CharField(max_length=16)),
                ("answers", models.TextField()),
                ("saved", models.DateTimeField()),
                (
                    "sheet",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="drafts", to="web.sheet"
                    ),
                ),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("sheet", "label"), name="one_draft_of_a_part")],
            },
        ),
        migrations.CreateModel(
            name="OwnTemplate",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=80)),
                ("source", models.TextField()),
                ("passed_source", models.TextField(blank=True)),
                ("report", models.TextField(blank=True)),
                (
                    "course",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="templates", to="web.course"
                    ),
                ),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("course", "name"), name="one_template_for_a_name")],
            },
        ),
        migrations.CreateModel(
            name="Role",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("kind", models.CharField(max_length=20)),
                (
                    "course",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="roles", to="web.course"
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="roles", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("course", "user"), name="one_role_in_a_course")],
            },
        ),
        migrations.AddConstraint(
            model_name="student",
            constraint=models.UniqueConstraint(
                fields=("course", "identifier", "is_test"), name="one_student_for_an_id"
            ),
        ),
        migrations.AddConstraint(
            model_name="sheet",
            constraint=models.UniqueConstraint(fields=("assignment", "student"), name="one_sheet_for_a_student"),
        ),
    ]
