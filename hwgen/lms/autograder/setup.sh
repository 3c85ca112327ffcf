#!/usr/bin/env bash
# Gradescope runs this once, as root. Its default image has Python 3.10, and hwgen needs 3.11.
set -euo pipefail
cd "$(dirname "$0")"
[ -f requirements.txt ] || cd /autograder/source

is_new_enough='import sys, ensurepip; sys.exit(sys.version_info < (3, 11) or sys.version_info.releaselevel != "final")'
for python in python3 python3.13 python3.12 python3.11; do
  if "$python" -c "$is_new_enough" 2>/dev/null; then
    "$python" -m venv venv
    venv/bin/python -m pip install --quiet -r requirements.txt
    exit
  fi
done

python3 -m pip --version >/dev/null 2>&1 || { apt-get update && apt-get install -y python3-pip; }
python3 -m pip install --quiet --target tools uv
tools/bin/uv venv --python 3.12 venv
tools/bin/uv pip install --python venv/bin/python -r requirements.txt
