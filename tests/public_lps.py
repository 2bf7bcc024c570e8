"""Access to the public LP collections, which are optional and live outside the project."""

import os
from pathlib import Path

import pytest

FOLDER = Path(os.environ.get("JSMOOTH_LP_FOLDER", Path(__file__).parents[2] / "shared" / "lp"))

needs_public_lps = pytest.mark.skipif(
    not FOLDER.is_dir(), reason="the public LPs are absent; set JSMOOTH_LP_FOLDER to their folder"
)


def path_of(collection, name):
    return FOLDER / collection / f"{name}.mps.gz"


def optimum_of(collection, name):
    # Imported here, because the tests of an installed wheel run without the benchmarks.
    from benchmarks import manifest

    [entry] = [entry for entry in manifest.members(collection) if entry.name == name]
    complaints = manifest.complaints([entry], {name: manifest.checksum(path_of(collection, name))})
    assert not complaints, "\n".join(complaints)
    return entry.reference.objective
