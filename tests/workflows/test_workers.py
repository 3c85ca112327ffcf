"""Workers that are stopped leave nothing waiting for them."""

import os
import subprocess
import sys

import pytest

SCRIPT = """
import multiprocessing, os, signal, struct, time
from multiprocessing.connection import Connection
from hwgen.workflows.workers import in_order

def work(is_first):
    time.sleep(0 if is_first else 60)

    def send_half_and_interrupt(connection, data):
        Connection._send_bytes = lambda connection, data: None
        connection._send(struct.pack("!i", 1000) + b"half")
        os.kill(multiprocessing.parent_process().pid, signal.SIGINT)
        time.sleep(60)

    Connection._send_bytes = send_half_and_interrupt

if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        list(in_order(work, [True, False], 2))
    except KeyboardInterrupt:
        print("stopped")
"""


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_ctrl_c_in_the_middle_of_a_worker_s_result(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    result = subprocess.run([sys.executable, tmp_path / "script.py"], capture_output=True, text=True, timeout=30)
    assert result.stdout == "stopped\n"
