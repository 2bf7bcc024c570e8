from typing import Any, TypeVar

_Record = TypeVar("_Record")

def filled(kind: type[_Record], values: tuple[Any, ...]) -> _Record: ...
