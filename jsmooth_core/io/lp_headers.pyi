from jsmooth_core.io.errors import FormatError
from jsmooth_core.io.lp_tokens import Tokens
from jsmooth_core.io.names import Names

KEYWORDS: dict[str, str]
REFUSED_SECTIONS: dict[str, str]

class Headers:
    @property
    def section(self) -> str: ...
    @property
    def doubts(self) -> list[FormatError]: ...
    def __init__(self, tokens: Tokens, columns: Names) -> None: ...
    def enter(self) -> bool: ...
