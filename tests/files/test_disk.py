import errno
import os
import stat
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import bnp
from bnp.files.disk import read_bytes, require_writable, write_atomically
from bnp.model import limits

pytestmark = pytest.mark.skipif(os.name != "posix", reason="these use POSIX links, devices and permissions")
ROOT = Path(__file__).parents[2]


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "plan.json"
    path.write_text("old")
    return path


def python(code, *arguments, **options):
    prelude = "import sys; from bnp.files.disk import write_atomically\n"
    return subprocess.run([sys.executable, "-c", prelude + code, *arguments], cwd=ROOT, timeout=120, **options)


def test_a_file_is_replaced_with_its_permissions_and_nothing_is_left_beside_it(old):
    old.chmod(0o640)
    require_writable(old)
    assert old.read_text() == "old"
    write_atomically(old, "né")
    assert (old.read_bytes(), stat.S_IMODE(old.stat().st_mode)) == ("né".encode(), 0o640)
    assert list(old.parent.iterdir()) == [old]


def test_a_link_stays_a_link(old, tmp_path):
    link = tmp_path / "latest.json"
    link.symlink_to(old.name)
    write_atomically(link, "new")
    assert (link.is_symlink(), old.read_text()) == (True, "new")


@pytest.mark.parametrize(
    ("failure", "raised"),
    [(OSError(errno.ENOSPC, "No space left on device"), bnp.InputError), (KeyboardInterrupt(), KeyboardInterrupt)],
)
def test_a_full_disk_or_ctrl_c_leaves_the_old_file_whole(old, monkeypatch, failure, raised):
    def fail(_descriptor):
        raise failure

    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(raised):
        write_atomically(old, "new")
    assert (old.read_text(), list(old.parent.iterdir())) == ("old", [old])


def test_a_write_that_the_system_cuts_short_leaves_the_old_file_whole(old):
    code = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))\n"
    done = python(code + "write_atomically(sys.argv[1], 'x' * 99999)", old, capture_output=True, text=True)
    assert f"InputError: {old}: cannot be written: File too large" in done.stderr
    assert (old.read_text(), list(old.parent.iterdir())) == ("old", [old])


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    pipe = tmp_path / "pipe.json"
    os.mkfifo(pipe)
    require_writable(pipe)
    with ThreadPoolExecutor(1) as reader:
        received = reader.submit(pipe.read_text)
        write_atomically(pipe, "through")
        assert (received.result(timeout=60), pipe.is_fifo()) == ("through", True)


def test_the_null_device_is_written_to_and_not_replaced(monkeypatch):
    monkeypatch.delattr(Path, "replace")
    write_atomically(os.devnull, "nothing")
    assert Path(os.devnull).is_char_device()


def test_standard_output_keeps_what_was_printed_before_and_after(old):
    with old.open("a") as output:
        python("print(' first'); write_atomically('/dev/stdout', 'plan '); print('last')", stdout=output, check=True)
    assert old.read_text() == "old first\nplan last\n"


@pytest.mark.parametrize("write", [require_writable, lambda path: write_atomically(path, "new")])
@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("absent/plan.json", "there is no folder"),
        (".", "it is a folder"),
        ("plan.json/inside.json", "Not a directory"),
        ("x" * 300, "File name too long"),
        ("nul\0.json", "null"),
        ("loop", "symbolic links"),
    ],
)
def test_a_path_that_cannot_be_written_is_refused_with_its_cause(old, write, name, cause):
    (old.parent / "loop").symlink_to("loop")
    with pytest.raises(bnp.InputError, match=f"cannot be written: .*{cause}"):
        write(old.parent / name)


def test_a_read_only_file_is_not_replaced(old, monkeypatch):
    monkeypatch.setattr(os, "access", lambda path, mode: False)  # No file is read-only to the administrator.
    with pytest.raises(bnp.InputError, match="it is read-only"):
        write_atomically(old, "new")
    assert old.read_text() == "old"


@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_an_input_is_no_output_under_any_name(old, link):
    alias = old.parent / "alias.json"
    link(old, alias)
    with pytest.raises(bnp.InputError, match="is also an input"):
        require_writable(alias, inputs=[None, old.parent / "absent.json", old])


def test_reading_names_the_cause(old, monkeypatch):
    with pytest.raises(bnp.InputError, match="cannot be read: No such file"):
        read_bytes(old.parent / "absent.json")
    monkeypatch.setattr(limits, "FILE_BYTES", 2**20)
    os.truncate(old, 2**20 + 1)
    with pytest.raises(bnp.InputError, match="larger than the limit of 1 MiB"):
        read_bytes(old)
