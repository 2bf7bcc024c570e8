"""Writing files whole or not at all, and never a result over a model."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_MODEL_SUFFIXES = (".mps", ".lp", ".nl", ".gz", ".bz2")


def same_file(first: Path, second: Path) -> bool:
    if first.exists() and second.exists():
        return first.samefile(second)
    return os.path.realpath(first) == os.path.realpath(second)


def check(path: Path, model: Path) -> None:
    """Raise unless `write` may and can write to `path`. Nothing is changed."""
    if same_file(path, model):
        raise ValueError(f"cannot write {path}: it is the model being solved")
    if path.suffix.lower() in _MODEL_SUFFIXES:
        raise ValueError(f"cannot write {path}: a {path.suffix} file may hold a model")
    require_writable(path)


def require_writable(path: Path) -> None:
    if path.is_dir():
        raise ValueError(f"cannot write {path}: it is a folder")
    if path.exists() and not os.access(path, os.W_OK):
        raise ValueError(f"cannot write {path}: it is read-only")
    if not _is_stream(path):
        with _draft_of(path) as (draft, _):
            draft.touch()


def write(path: Path, content: bytes) -> None:
    if _is_stream(path):
        path.write_bytes(content)
        return
    with _draft_of(path) as (draft, target):
        with open(draft, "xb") as file:
            if target.exists():
                shutil.copymode(target, draft)
            file.write(content)
        draft.replace(target)


def _is_stream(path: Path) -> bool:
    """A pipe or a device, which a rename would destroy."""
    return path.exists() and not path.is_file()


@contextmanager
def _draft_of(path: Path) -> Iterator[tuple[Path, Path]]:
    """An unused name beside the file that `path` leads to, and that file."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".jsmooth-{os.urandom(8).hex()}")
    try:
        yield draft, target
    except OSError as error:
        raise OSError(f"cannot write {path}: {error.strerror or error}") from None
    finally:
        if os.path.exists(draft):
            draft.unlink()
