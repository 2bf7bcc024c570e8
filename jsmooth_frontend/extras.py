"""Each front end needs a library that jsmooth does not install by itself."""

from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def needing(library: str, extra: str) -> Iterator[None]:
    """For the imports from that library, so that a failure says what to install."""
    try:
        yield
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(
            f"this front end needs {library}: install jsmooth with its {extra!r} extra, "
            f"jsmooth[{extra}] ({error})",
            name=error.name,
        ) from error
