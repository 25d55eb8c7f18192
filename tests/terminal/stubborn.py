"""The command, or with `library` a script, whose `load` or `search` says that it has begun and then never ends."""

import sys
import time
from concurrent.futures import ThreadPoolExecutor

import bnp
from bnp.cli import main
from bnp.solving.request import Request
from tests.solving.cases import DONE


def hang():
    print("hanging", file=sys.stderr, flush=True)
    time.sleep(600)


def search(run):
    run.offer(DONE.routes)
    ThreadPoolExecutor().submit(hang).result()  # Python waits for such a thread as it exits.


def spin(run):
    while True:
        run.prove_bound(2000)


phase = sys.argv.pop(1)
Request._load = {"load": lambda *_: hang(), "search": lambda *_: search, "library": lambda *_: spin}[phase]
if phase == "library":
    bnp.solving.workers._EXIT_WAIT_SECONDS = 0.1
    print(bnp.solve(sys.argv[1], time_limit=0.1).stopped)
else:
    main()
