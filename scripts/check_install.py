"""Install the committed project as users do, and use it outside the checkout. It takes some minutes.

    python3 dev python scripts/check_install.py [wheel] [git] [lowest]

wheel, git: install a built wheel, or from git+file://; then solve a week and write its report, also from a read-only
folder with no writable home, and beside a user's own pricing.py. lowest: run the tests on the lowest version of each
dependency that pyproject.toml allows.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SHIPPED = ("bnp/py.typed", *(f"bnp/schemas/bnp-{name}.schema.json" for name in ("instance-1", "instance-2", "plan-1")))


def step(title: str, *command: object, folder: Path, expect: str = "", home: Path | None = None) -> None:
    """Run a command that must succeed and print `expect`. With `home`, run it as a user who can write nowhere else."""
    print(f"{title} ...", flush=True)
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("BNP_", "XDG_", "PYTHON"))}
    words = [str(word) for word in command]
    if home is not None:
        environment["HOME"] = str(home)
        if os.geteuid() == 0:
            # The administrator may write anywhere. This one keeps only the right to read anywhere.
            words = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override", *words]
    done = subprocess.run(words, cwd=folder, env=environment, capture_output=True, text=True)
    if done.returncode or expect not in done.stdout:
        sys.exit(f"{done.stdout[-6000:]}{done.stderr[-6000:]}\nFAILED: {title}")


def install(scratch: Path, *requirements: object) -> Path:
    """The folder of a new environment's commands."""
    step("make an environment", sys.executable, "-m", "venv", "venv", folder=scratch)
    step("install", scratch / "venv/bin/pip", "install", *requirements, folder=scratch)
    return scratch / "venv/bin"


def clone(scratch: Path) -> Path:
    step("clone", "git", "clone", ROOT, "clone", folder=scratch)
    return scratch / "clone"


def use(scratch: Path, commands: Path) -> None:
    bnp, python = commands / "bnp", commands / "python"
    work, output, home = scratch / "work", scratch / "output", scratch / "home"
    for folder in (work, output, home):
        folder.mkdir()
    shutil.copy(ROOT / "instances/efvm-06.json", work / "week.json")
    (work / "pricing.py").write_text("raise SystemExit('the pricing.py of the user was run')")
    for name in SHIPPED:
        if not list(commands.parent.glob(f"lib/*/site-packages/{name}")):
            sys.exit(f"FAILED: {name} is not installed")
    step("write a template in Portuguese", bnp, "template", output / "ordens.csv", "--language", "pt", folder=work)
    step("see its language", "cat", "ordens.csv", folder=output, expect="Prioridade")
    step("show the version", bnp, "--version", folder=work, expect="SCIP")

    solve = (bnp, "solve", "week.json", "-o", output / "plan.json", "-o", output / "plan.html")
    step("solve and report", *solve, folder=work, home=home)
    shutil.rmtree(home)
    home.mkdir()
    locked = (commands.parent, work, home)
    step("lock the install, the folder and the home", "chmod", "-R", "a-w", *locked, folder=scratch)
    try:
        step("see that they are locked", "sh", "-c", "! touch probe ~/probe && ! test -e probe", folder=work, home=home)
        step("solve and report with them locked", *solve, folder=work, home=home)
    finally:
        step("unlock", "chmod", "-R", "u+w", *locked, folder=scratch)
    step("check the plan", bnp, "check", "week.json", output / "plan.json", folder=work, expect="is valid")
    step("see that it is proved", "cat", "plan.json", folder=output, expect='"status": "optimal"')
    step("see the report", "cat", "plan.html", folder=output, expect="</html>")
    script = "import bnp\ntry: bnp.solve(bnp.read('week.json'))\nexcept bnp.InputError as error: print(error)"
    step("name a shadowing pricing.py", python, "-c", script, folder=work, expect="pricing.py hides")


def wheel(scratch: Path) -> None:
    step("build a wheel", sys.executable, "-m", "pip", "wheel", "--no-deps", clone(scratch), folder=scratch)
    use(scratch, install(scratch, *scratch.glob("*.whl")))


def git(scratch: Path) -> None:
    use(scratch, install(scratch, f"git+{ROOT.as_uri()}"))


def lowest(scratch: Path) -> None:
    source = clone(scratch)
    project = tomllib.loads((source / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    for_users = [needs for extra, needs in project["optional-dependencies"].items() if extra != "dev"]
    pins = [re.sub(">=([^,]*).*", r"==\1", need) for needs in (project["dependencies"], *for_users) for need in needs]
    commands = install(scratch, "--editable", f"{source}[dev]", *pins)
    step(f"test with {' '.join(pins)}", commands / "pytest", "-q", "--tb=short", folder=source, expect="passed")


def main() -> None:
    checks = {check.__name__: check for check in (wheel, git, lowest)}
    if not set(sys.argv[1:]) <= set(checks):
        sys.exit(__doc__)
    for name in sys.argv[1:] or checks:
        with tempfile.TemporaryDirectory() as scratch:
            checks[name](Path(scratch))
        print(f"{name}: passed")


if __name__ == "__main__":
    main()
