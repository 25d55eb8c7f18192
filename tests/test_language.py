"""The catalogues match the source, and a language needs nothing but its catalogue."""

import ast
import os
import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import polib
import pytest

from bnp.errors import InputError, refusal, within
from bnp.language import CATALOGUES, Language, languages
from bnp.messages import either, joined, phrase
from scripts import catalogues

ROOT = Path(__file__).parents[1]


@pytest.fixture(scope="module")
def messages():
    return catalogues.messages()


def catalogue(code):
    return polib.pofile(str(CATALOGUES / f"{code}.po"))


@pytest.mark.parametrize("code", sorted({"pt", *languages()} - {"en"}))
def test_a_catalogue_matches_the_source(messages, code):
    assert list(catalogues.faults(catalogue(code), messages)) == [], "run scripts/catalogues.py, and translate"


def test_each_fault_of_a_catalogue_is_found(messages):
    spoiled = catalogue("pt")
    spoiled.remove(spoiled.find("Routes"))
    spoiled.find("Remarks").flags.append("fuzzy")
    spoiled.find("Shift {number}").msgstr = "Turno {numero}"
    spoiled.find("{count} yard").msgstr_plural[1] = "{count pátios"
    spoiled.append(polib.POEntry(msgid="Gone", msgstr="Sumiu"))
    assert sorted(catalogues.faults(spoiled, messages)) == [
        "gaps differ: 'Shift {number}'",
        "gaps differ: '{count} yard'",
        "not translated: 'Remarks'",
        "not translated: 'Routes'",
        "obsolete: 'Gone'",
    ]


def test_no_message_is_filled_in_before_it_is_translated():
    calls = ((path, found) for path in catalogues.PACKAGE.rglob("*.py") for found in catalogues.marked_calls(path))
    assert [(path, call.lineno) for path, (_, call, (text, *_)) in calls if isinstance(text, ast.JoinedStr)] == []


def test_a_phrase_keeps_its_parts_and_leaves_users_text_alone():
    with pytest.raises(InputError) as raised, within("{file} is empty"):
        raise refusal("{cell} is not {expected}", cell="{is empty}", expected=either([phrase("a number"), "or"]))
    message = pickle.loads(pickle.dumps("{" + joined("", [raised.value]) + "}"))
    assert message == Language("en").say(message) == "{{file} is empty: {is empty} is not a number or or}"
    assert Language("pt").say(message) == "{{file} is empty: {is empty} não é um número ou or}"


def run(folder, *arguments):
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(folder), str(ROOT)])}
    done = subprocess.run([sys.executable, *arguments], cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_english_reads_no_catalogue(tmp_path):
    script = """
import sys, bnp.solving.replanning, bnp.terminal.closing
from tests.report.samples import sample
sample().write("plan.csv")
sample().write("plan.html")
print("polib" in sys.modules)
"""
    assert run(tmp_path, "-c", script) == "False\n"


def test_a_new_language_is_one_file(tmp_path, messages):
    """The made-up language has three plural forms, and marks and words of its own; the rest falls back on English."""
    words = {
        ("decimal mark", "."): ",",
        ("thousands mark", ","): "'",
        ("weekdays", "Mon Tue Wed Thu Fri Sat Sun"): "Uno Duo Tro Kvo Pen Heks Hep",
        ("weekdays", "monday tuesday wednesday thursday friday saturday sunday"): "uno duo tro kvo pen heks hep",
        ("months", "january february march april may june july august september october november december"): (
            "aa bb zümar dd ee ff gg hh ii jj kk ll"
        ),
        ("sheet", "orders"): "Zorders",
        ("column", "priority"): "Zrank, zweight",
        ("cell", "yes, true, y, x"): "zja",
        ("", "Maintenance plan"): "Zplan",
        ("", "row {row}"): "{row}. zrow",
        ("", "unknown location"): "znowhere",
    }
    shutil.copytree(ROOT / "bnp", tmp_path / "bnp", ignore=shutil.ignore_patterns("__pycache__"))
    made_up = catalogues.updated(path := tmp_path / "bnp/locales/zz.po", messages)
    made_up.metadata["Plural-Forms"] = "nplurals=3; plural=(n == 1 ? 0 : n == 2 ? 1 : 2);"
    made_up.find("{count} order").msgstr_plural = {0: "{count} zo", 1: "{count} zoa", 2: "{count} zoi"}
    for (context, english), word in words.items():
        made_up.find(english, msgctxt=context or None).msgstr = word
    made_up.save(str(path))
    assert run(tmp_path, Path(__file__).with_name("with_new_language.py")) == "en pt zz\n"
