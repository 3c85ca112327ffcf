"""Tries the site of an installed wheel: python -m tests.web.installed HWGEN FOLDER"""

import re
import subprocess
import sys

from tests.web.servers import Visitor, words

if __name__ == "__main__":
    command = [sys.argv[1], "serve", "--demo", "--port", "0", "--site", sys.argv[2]]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd="/", env={"PATH": ""}) as server:
        try:
            address, _, instructor, student = (re.search(r"http://\S+", server.stdout.readline())[0] for _ in range(4))
            assert "Homework 4" in words(Visitor().open(instructor))
            assert "Homework 5" in words(Visitor().open(student))
            assert Visitor().fetch(f"{address}/static/diagram.js")[0] == 200
        finally:
            server.terminate()
    print("The installed site serves its demo.")
