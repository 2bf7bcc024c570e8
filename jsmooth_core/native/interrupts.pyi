from collections.abc import Callable

class Poller:
    checkpoint: Callable[[], None]
    def __init__(self, checkpoint: Callable[[], None]) -> None: ...
    @property
    def total_work(self) -> int: ...
