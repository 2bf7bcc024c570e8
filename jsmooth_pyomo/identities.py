"""Variables cannot be hashed or compared, so components are known by their ids.

An id means something only while its object lives, so whatever keeps one also keeps the object.
"""

from itertools import compress
from operator import is_
from typing import Any

import numpy as np
from numpy.typing import NDArray

Ids = NDArray[np.uint64]
Places = NDArray[np.intp]


def ids_of(objects: list[Any]) -> Ids:
    return np.fromiter(map(id, objects), np.uint64, len(objects))


def begins_with(these: list[Any], those: list[Any]) -> bool:
    return these is those or len(these) >= len(those) and all(map(is_, these, those))


def same(these: list[Any], those: list[Any]) -> bool:
    return len(these) == len(those) and begins_with(these, those)


def distinct(members: list[Any]) -> list[Any]:
    """Each member once, although a Reference may have shown it a second time."""
    return list(dict(zip(map(id, members), members, strict=True)).values())


def places_among(wanted: list[Any], known: list[Any]) -> Places:
    """Where each wanted object is among the known ones, or -1."""
    if not begins_with(wanted, known):
        return Register(known).find(wanted)
    places = np.arange(len(wanted))
    places[len(known) :] = -1
    return places


class Register:
    """Numbers objects in the order that they came. Faster than a dictionary."""

    def __init__(self, members: list[Any]) -> None:
        self._hold(members)

    def _hold(self, members: list[Any]) -> None:
        ids = ids_of(members)
        order = np.argsort(ids, kind="stable")
        self.members, self._order, self._sorted = members, order, ids[order]

    def find(self, wanted: list[Any]) -> Places:
        """-1 for an object that has no number."""
        if not self.members:
            return np.full(len(wanted), -1)
        ids = ids_of(wanted)
        at = np.minimum(np.searchsorted(self._sorted, ids), len(self.members) - 1)
        return np.where(self._sorted[at] == ids, self._order[at], -1)

    def number(self, wanted: list[Any]) -> Places:
        """An object that has no number gets the next one."""
        numbers = self.find(wanted)
        if (unknown := numbers < 0).any():
            strangers = list(compress(wanted, unknown.tolist()))
            self._hold(self.members + distinct(strangers))
            numbers[unknown] = self.find(strangers)
        return numbers
