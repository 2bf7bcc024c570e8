from collections.abc import Iterable

from jsmooth_core.io.errors import FormatError
from jsmooth_core.io.lines import Lines

HEADERS: frozenset[str]
REFUSED_SECTIONS: dict[str, str]

class Cards(Lines):
    doubts: list[FormatError]
    @property
    def fits_fixed_fields(self) -> bool: ...
    @property
    def first_spaced_line(self) -> int: ...
    def __init__(self, blocks: Iterable[bytes], *, fixed: bool) -> None: ...
    def next_data(self) -> bool: ...
