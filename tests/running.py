"""Run the command as a user does, and wait for what other threads and processes do."""

import os
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).parents[1]
BNP = [sys.executable, "-m", "bnp"]


def start(*arguments, stdout=subprocess.PIPE, **variables):
    options = {"cwd": ROOT, "env": os.environ | variables, "stdout": stdout, "stderr": subprocess.PIPE}
    return subprocess.Popen([*BNP, *map(str, arguments)], encoding="utf-8", **options)


def run(*arguments, **options):
    """The exit status, standard output and standard error."""
    with start(*arguments, **options) as process:
        try:
            output, errors = process.communicate(timeout=600)
        finally:
            process.kill()
    return process.returncode, output, errors


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.01)
    return found
