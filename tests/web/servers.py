"""Real `hwgen serve` processes on loopback, and a visitor who has cookies but no JavaScript."""

import csv
import os
import re
import secrets
import subprocess
import sys
from contextlib import contextmanager
from http.cookiejar import CookieJar
from urllib.error import HTTPError
from urllib.parse import urlencode, urljoin
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

import lxml.html

POSTGRES = os.environ.get("HWGEN_TEST_POSTGRES", "")
"""The URL of a server on which tests may make databases, without a name at its end. If empty, they use SQLite."""


@contextmanager
def new_database(server=POSTGRES):
    """Its URL, which is empty for SQLite."""
    if not server:
        yield ""
        return
    import psycopg

    name = f"hwgen_{secrets.token_hex(6)}"
    with psycopg.connect(f"{server}/postgres", autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
        try:
            yield f"{server}/{name}"
        finally:
            connection.execute(f"DROP DATABASE {name} WITH (FORCE)")


class Site:
    """A site as the command line sees it."""

    def __init__(self, folder, database=""):
        self.folder, self.processes = folder, []
        self.environment = os.environ | {"HWGEN_DATABASE_URL": database}

    def command(self, *arguments):
        return [sys.executable, "-m", "hwgen", *map(str, arguments), "--site", str(self.folder)]

    def run(self, *arguments, check=True):
        done = subprocess.run(self.command(*arguments), capture_output=True, text=True, env=self.environment)
        assert not check or done.returncode == 0, done.stderr
        return done

    def publish(self, source, name, *more):
        """Returns the path of each student's link, by id."""
        links = self.folder.parent / f"{name}-links.csv"
        self.run("publish", source, "--name", name, "-o", links, *more)
        with links.open(encoding="utf-8-sig", newline="") as file:
            return {row["student_id"]: re.sub(r"^https?://[^/]+", "", row["link"]) for row in csv.DictReader(file)}

    def serve(self, *more, links=0):
        """Returns its address, and as many of the links that it prints."""
        command = self.command("serve", "--port", 0, *more)
        process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=self.environment)
        self.processes.append(process)
        addresses = [re.search(r"https?://\S+", process.stdout.readline())[0] for _ in range(1 + links)]
        return addresses if links else addresses[0]

    def kill(self):
        for process in self.processes:
            process.kill()
            process.communicate()
        self.processes = []


@contextmanager
def new_site(folder):
    with new_database() as database:
        site = Site(folder, database)
        yield site
        site.kill()


class Visitor:
    def __init__(self):
        self.opener = build_opener(ProxyHandler({}), HTTPCookieProcessor(CookieJar()))

    def fetch(self, address, values=None):
        try:
            reply = self.opener.open(address, None if values is None else urlencode(values).encode(), timeout=60)
        except HTTPError as error:
            reply = error
        with reply:
            return reply.status, reply.read().decode(), reply.url

    def open(self, address, values=None):
        status, text, url = self.fetch(address, values)
        assert status == 200, text
        return lxml.html.fromstring(text, base_url=url)

    def filled(self, page, values):
        """The address and the values of the form that has these boxes."""
        form = next(form for form in page.forms if set(values) <= set(form.inputs.keys()))
        return urljoin(page.base_url, form.get("action", "")), dict(form.form_values()) | values

    def send(self, page, values):
        return self.open(*self.filled(page, values))


def words(element):
    return " ".join(element.text_content().split())
