"""The `bnp` command. Each subcommand has a file, and imports what it needs only when it runs."""

import importlib
import importlib.util
import sys

import typer

from bnp.errors import InputError

app = typer.Typer(
    help="Plan railway maintenance, and prove how good the plan is.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)


@app.callback()
def _options() -> None:
    pass


for _name in ("solve", "check", "report", "explain", "convert", "template", "generate", "compare", "study"):
    if importlib.util.find_spec(f"bnp.cli.{_name}"):
        app.command()(getattr(importlib.import_module(f"bnp.cli.{_name}"), _name))


def main() -> None:
    try:
        app(prog_name="bnp")
    except InputError as error:
        print(f"bnp: {error}", file=sys.stderr)
        sys.exit(2)
