"""Keeps BLAS from starting threads beside ours."""

import threading
from contextlib import AbstractContextManager
from functools import cache
from typing import Any


def single_threaded_blas() -> AbstractContextManager[None]:
    """Hold BLAS to one thread until the last of any overlapping uses ends."""
    return _PIN


@cache
def _blas_libraries() -> list[Any]:
    import scipy.linalg.cython_blas  # noqa: F401  (only loaded libraries are found)
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas").lib_controllers


class _BlasPin(AbstractContextManager[None]):
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._users = 0
        self._original: list[tuple[Any, int]] = []

    def __enter__(self) -> None:
        with self._lock:
            if self._users == 0:
                counts = [(library, library.get_num_threads()) for library in _blas_libraries()]
                self._original = [(library, n) for library, n in counts if n not in (1, None)]
                for library, _ in self._original:
                    library.set_num_threads(1)
            self._users += 1

    def __exit__(self, *exception: object) -> None:
        with self._lock:
            self._users -= 1
            if self._users == 0:
                for library, count in self._original:
                    library.set_num_threads(count)


_PIN = _BlasPin()
