from collections.abc import Callable
from typing import Any

class Poller:
    checkpoint: Any
    def __init__(self, checkpoint: Callable[[], None] | None) -> None: ...
    @property
    def total_work(self) -> int: ...
