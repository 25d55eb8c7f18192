"""The `bnp` command. Each subcommand has a file, and imports what it needs only when it runs."""

import atexit
import contextlib
import errno
import gc
import importlib
import io
import logging
import os
import sys
from collections import defaultdict
from typing import Annotated

import typer

from bnp.errors import InputError
from bnp.text import visible

_BAD_INPUT = 2
_INTERRUPTED = 130
_OBJECTS_PER_COLLECTION = 50_000
_VERSIONS = "bnp {rail-bnp} (SCIP {scip}, PySCIPOpt {pyscipopt}, numba {numba}, Python {python})"

app = typer.Typer(
    help="Plan railway maintenance, and prove how good the plan is.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["--help", "-h"]},
)


def _show_version(asked: bool) -> None:
    if asked:
        from bnp.pools.machine import versions

        print(_VERSIONS.format_map(defaultdict(lambda: "from source", versions("bnp", "scip"))))
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the versions in use.")
    ] = False,
) -> None:
    pass


for _name in ("solve", "replan", "check", "report", "explain", "convert", "template", "generate", "compare", "study"):
    app.command()(getattr(importlib.import_module(f"bnp.cli.{_name}"), _name))


class _Notices(logging.Handler):
    """Looks up standard error for each notice, since a live progress line stands in for it while it shows."""

    def emit(self, record: logging.LogRecord) -> None:
        _say(record.getMessage())


def _say(message: str) -> None:
    with contextlib.suppress(OSError):
        print("bnp:", "\n".join(map(visible, message.split("\n"))), file=sys.stderr)


def _spare_the_collector() -> None:
    """Walking numba's many objects, while they load and again at exit, would take a third of a week's solve."""
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    atexit.register(gc.freeze)


def main() -> None:
    _spare_the_collector()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # An id that the terminal cannot show is no reason to fail.
    notices = logging.getLogger("bnp")
    notices.handlers = [_Notices(logging.WARNING)]
    try:
        _run()
    except InputError as error:
        _say(str(error))
        sys.exit(_BAD_INPUT)
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)
    except BrokenPipeError:
        _drop_output()
        sys.exit(_INTERRUPTED)
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT):
            raise
        _say(f"{error.filename or 'the output'} cannot be written: {error.strerror}")
        _drop_output()
        sys.exit(_BAD_INPUT)


def _run() -> None:
    try:
        app(prog_name="bnp")
    except SystemExit as ending:
        # Typer and Rich turn a closed pipe into the status 1, which here would mean that there is no plan.
        if isinstance(ending.__context__, BrokenPipeError):
            raise ending.__context__ from None
        if sys.stdout is not None:
            sys.stdout.flush()
        raise


def _drop_output() -> None:
    """Python flushes standard output once more as it ends, and would report the same failure again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
