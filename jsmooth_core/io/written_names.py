"""Names for a file: the user's own where the format can hold them, and no two alike."""

from collections.abc import Callable, Sequence

from jsmooth_core.io.split_rows import SUFFIX

# Most readers take 255 bytes. This leaves room for a number and for SUFFIX.
LONGEST = 230


def unused(name: str, taken: set[str]) -> str:
    """The name, or else the first of name_2, name_3, ... that is free. It is taken from now on."""
    candidate, number = name, 1
    while candidate in taken:
        number += 1
        candidate = f"{name}_{number}"
    taken.add(candidate)
    return candidate


def writable(
    names: Sequence[str] | None, count: int, prefix: str, respelt: Callable[[str], str]
) -> list[str]:
    """`respelt` gives a name as the format can hold it, and must allow a number after it."""
    if names is None:
        return [f"{prefix}{place}" for place in range(count)]
    given = [str(name) for name in names]
    written = [respelt(_shortened(name).replace(SUFFIX, "_upper") or prefix) for name in given]
    # A name that needs no change has the first claim.
    owners: dict[str, int] = {}
    for place, name in enumerate(written):
        if name == given[place]:
            owners.setdefault(name, place)
    taken = set(owners)
    for place, name in enumerate(written):
        if owners.get(name) != place:
            written[place] = unused(f"{name}_{place}" if name in taken else name, taken)
    return written


def _shortened(name: str) -> str:
    return name.encode(errors="replace")[:LONGEST].decode(errors="ignore")
