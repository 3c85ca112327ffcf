"""The commands, against servers that really listen: races, crashes and upgrades."""

import re
import shutil
import socket
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from http.client import HTTPConnection

import pytest

from tests.support import DATA, assignment, review, scores, table, write_table
from tests.web.people import ROSTER, SPAN_PROBLEM
from tests.web.servers import Site, Visitor, new_site, words


@pytest.fixture
def site(tmp_path):
    with new_site(tmp_path / "site") as site:
        yield site


def test_simultaneous_submissions_gain_no_try_and_a_marked_answer_outlasts_a_kill(site, tmp_path):
    with ThreadPoolExecutor() as pool:  # Both find the site unmade.
        servers = list(pool.map(lambda _: site.serve(), range(2)))
    roster = write_table(tmp_path / "roster.csv", ROSTER)
    links, visitor = site.publish(assignment(tmp_path, SPAN_PROBLEM), "week1", "--roster", roster), Visitor()
    assert visitor.fetch(servers[0] + "/health")[0] == 200
    pages = [visitor.open(server + links["1"]) for server in servers]
    with ThreadPoolExecutor(16) as pool:
        replies = list(pool.map(lambda n: words(visitor.send(pages[n % 2], {"1a": str(100 + n)})), range(16)))
    assert sum("1 answer marked" in reply for reply in replies) == 3
    assert "1 of 3 points" in words(visitor.send(visitor.open(servers[0] + links["2"]), {"1a": "20"}))
    site.kill()
    assert "1 of 3 points" in words(visitor.open(site.serve() + links["2"]))
    site.run("collect", "week1", "-o", tmp_path / "build", "--no-pdf")
    assert scores(tmp_path / "build") == {"2": 1}


def test_the_first_instructor_is_set_up_once_and_can_reset_their_password(site):
    address, setup = site.serve(links=1)
    visitor, account = Visitor(), {"name": "Ida", "email": "ida@example.edu", "password": "bending under load"}
    assert "Your courses" in words(visitor.send(visitor.open(setup), account))
    assert Visitor().fetch(setup)[0] == 404
    link = site.run("reset-password", "ida@example.edu").stdout.strip()
    assert link.startswith(address)
    assert "has been changed" in words(visitor.send(visitor.open(link), {"password": "shear and moment"}))
    assert visitor.fetch(address + "/static/site.css")[0] == 200


def test_commands_say_what_is_wrong(tmp_path):
    site = Site(tmp_path / "site")
    assert "there is no site here" in site.run("collect", "week1", "-o", tmp_path / "build", check=False).stderr
    assert "not the root of a site" in site.run("serve", "--url", "example.edu/homework", check=False).stderr
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "choose another" in site.run("serve", "--port", taken.getsockname()[1], check=False).stderr
    assert "not understood" in Site(site.folder, "mysql://here/name").run("serve", check=False).stderr


def test_other_commands_do_not_load_django():
    code = "import sys, hwgen.cli.main, hwgen.workflows.grade, hwgen.workflows.build; print('django' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.strip() == "False"


def old_site(folder):
    site = Site(folder / "site")
    site.folder.mkdir()
    with closing(sqlite3.connect(site.folder / "site.sqlite3")) as database:
        database.executescript((DATA / "site-format-1/site.sql").read_text("utf-8"))
    return site


def test_a_site_of_the_first_release_opens_whole(tmp_path):
    site = old_site(tmp_path)
    site.run("collect", "week1", "-o", tmp_path / "build", "--no-pdf")
    assert scores(tmp_path / "build") == {"1": pytest.approx(3.9), "2": 1.25}
    assert "2a was typed but never submitted" in review(tmp_path / "build")
    address, visitor = site.serve(), Visitor()
    try:
        link = table(DATA / "site-format-1/links.csv")[1]["link"].replace("http://127.0.0.1:8000", address)
        assert "2.25 of" in words(visitor.send(visitor.open(link), {"1c": "40"}))
        account = {"email": "ida@example.edu", "password": "bending under load"}
        assert "Test (week1)" in words(visitor.send(visitor.open(address), account))
    finally:
        site.kill()


def test_a_site_is_backed_up_before_it_is_migrated_and_a_newer_one_is_refused(tmp_path):
    site, collect = old_site(tmp_path), ["collect", "week1", "-o", tmp_path / "build", "--no-pdf"]
    with closing(sqlite3.connect(site.folder / "site.sqlite3")) as database:
        database.executescript("DROP TABLE django_session; DELETE FROM django_migrations WHERE app = 'sessions'")
    assert "the site was upgraded" in site.run(*collect).stderr
    [backup] = (site.folder / "backups").iterdir()
    shutil.copy(backup, site.folder / "site.sqlite3")
    with closing(sqlite3.connect(site.folder / "site.sqlite3")) as database:
        assert database.execute("SELECT count(*) FROM web_student").fetchone() == (2,)
        database.executescript("INSERT INTO django_migrations VALUES (999, 'web', '9999_later', '2040-01-01')")
    assert "from a newer release" in site.run(*collect, check=False).stderr


def test_the_migrations_match_the_models():
    from django.core.management import call_command

    assert call_command("makemigrations", check=True, dry_run=True, verbosity=0) is None


def test_behind_a_tls_proxy_cookies_are_secure_and_only_its_own_forms_are_taken(tmp_path):
    site, public = Site(tmp_path / "site"), "https://homework.example.edu"
    roster = write_table(tmp_path / "roster.csv", ROSTER)
    link = site.publish(assignment(tmp_path, SPAN_PROBLEM), "week1", "--roster", roster)["1"]
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    assert site.serve("--url", public, "--port", port) == public

    def ask(body=None, **headers):
        with closing(HTTPConnection("127.0.0.1", port)) as connection:
            headers |= {"Content-Type": "application/x-www-form-urlencoded", "X-Forwarded-For": "192.0.2.1"}
            connection.request("POST" if body else "GET", link, body, headers)
            reply = connection.getresponse()
            return reply, reply.read().decode()

    try:
        reply, page = ask()
        cookie, token = reply.headers["Set-Cookie"], re.search(r'token" value="(\w+)', page)[1]
        assert "Secure" in cookie and reply.headers["Strict-Transport-Security"]
        form, own = f"1a=20&csrfmiddlewaretoken={token}", cookie.partition(";")[0]
        assert [ask(form, Cookie=own, Origin=each)[0].status for each in (public, "https://other.example")] == [
            200,
            403,
        ]
    finally:
        site.kill()
