"""The one place that reads bytes from disk and writes them to it."""

import contextlib
import errno
import os
import stat
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

from bnp.errors import InputError, refusal
from bnp.model import limits

FilePath = str | os.PathLike[str]


class InUse(InputError):
    """Windows lets nobody replace a file that a program such as Excel holds open."""


def read_bytes(path: FilePath) -> bytes:
    """A file's content. Errors leave the file's name to the caller, who also has it for what the content gets wrong."""
    try:
        with Path(path).open("rb") as file:
            content = file.read(limits.FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise refusal("cannot be read: {cause}", cause=_cause(error)) from None
    if len(content) > limits.FILE_BYTES:
        raise InputError(f"is larger than the limit of {limits.FILE_BYTES // 2**20} MiB for a file")
    return content


def require_writable(path: FilePath, inputs: Iterable[FilePath | None] = ()) -> None:
    """Refuse now what `write_atomically` would refuse later, and a path that leads to one of the inputs."""
    with _writing(path):
        if is_stream(path):
            return
        for source in inputs:
            if (
                source is not None
                and os.path.exists(source)
                and os.path.exists(path)
                and os.path.samefile(source, path)
            ):
                raise InputError(f"{path}: is also an input ({source}); choose another name for the output")
        with _draft_for(_target(path)) as draft:
            draft.touch(exist_ok=False)
        with _unless_held(path), contextlib.suppress(FileNotFoundError):
            os.close(os.open(path, os.O_WRONLY))


def write_atomically(path: FilePath, content: str | bytes) -> None:
    """Replace the file whole, or leave it as it was. A link is followed, and the file's permissions stay."""
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    with _writing(path):
        if is_stream(path):
            _write_stream(path, data)
            return
        target = _target(path)
        with _draft_for(target) as draft:
            with draft.open("xb") as file:
                _copy_permissions(target, draft)
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            with _unless_held(path):
                draft.replace(target)


def is_stream(path: FilePath) -> bool:
    """Whether the path is a device, a pipe or this process's own output, where each write adds to the last."""
    try:
        mode = os.stat(path).st_mode
    except (OSError, ValueError):
        return False
    return not stat.S_ISDIR(mode) and (not stat.S_ISREG(mode) or _own_output(path) is not None)


def _own_output(path: FilePath) -> int | None:
    for descriptor in (1, 2):
        with contextlib.suppress(OSError):
            if os.path.samestat(os.stat(path), os.fstat(descriptor)):
                return descriptor
    return None


def _write_stream(path: FilePath, data: bytes) -> None:
    # Opening /dev/stdout anew would empty the file that the shell sent it to.
    descriptor = _own_output(path)
    sys.stdout.flush()
    with open(descriptor or path, "wb", closefd=descriptor is None) as stream:
        stream.write(data)


def _target(path: FilePath) -> Path:
    """The file to replace. Renaming over it would get round its permissions, so they are tested here."""
    target = Path(os.path.realpath(path))
    with contextlib.suppress(FileNotFoundError):
        if stat.S_ISDIR(target.stat().st_mode):
            raise OSError(errno.EISDIR, "it is a folder")
        if not os.access(target, os.W_OK):
            raise OSError(errno.EACCES, "it is read-only")
    if not target.parent.is_dir():
        raise OSError(errno.ENOENT, f"there is no folder {target.parent}")
    return target


def _copy_permissions(target: Path, draft: Path) -> None:
    # Some file systems have no permissions, and only the administrator may give a file away.
    with contextlib.suppress(OSError):
        old = target.stat()
        draft.chmod(stat.S_IMODE(old.st_mode))
        if hasattr(os, "chown"):
            os.chown(draft, -1, old.st_gid)
            os.chown(draft, old.st_uid, -1)


@contextlib.contextmanager
def _draft_for(target: Path) -> Iterator[Path]:
    draft = target.with_name(f".bnp-{os.urandom(8).hex()}.tmp")
    try:
        yield draft
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


@contextlib.contextmanager
def _unless_held(path: FilePath) -> Iterator[None]:
    try:
        yield
    except PermissionError as error:
        raise InUse(f"{path}: cannot be written: {_cause(error)}; if another program has it open, close it") from None


@contextlib.contextmanager
def _writing(path: FilePath) -> Iterator[None]:
    try:
        yield
    except (InputError, BrokenPipeError):
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be written: {_cause(error)}") from None


def _cause(error: Exception) -> str:
    return getattr(error, "strerror", None) or str(error)
