"""What the readers' tests share: reading, comparing and drawing models."""

from pathlib import Path

import numpy as np
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st

from jsmooth_core import Problem, read

WORKSHOP = Path(__file__).parents[2] / "examples" / "workshop.mps"
DATA = ("c", "row_lower", "row_upper", "lower", "upper", "offset", "maximize")

seeded = settings(
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=100,
    suppress_health_check=list(HealthCheck),
)


def read_content(folder, content, name="model.mps", **arguments):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return read(path, **arguments)


def assert_same(problem, expected):
    for field in DATA:
        np.testing.assert_array_equal(getattr(problem, field), getattr(expected, field), field)
    assert problem.A.shape == expected.A.shape
    assert (problem.A != expected.A).nnz == 0
    assert (problem.Q is None) == (expected.Q is None)
    assert problem.Q is None or (problem.Q != expected.Q).nnz == 0


@st.composite
def problems(draw):
    """Row sides are whole numbers, so that a range restores them exactly."""
    rows, columns = draw(st.integers(0, 4)), draw(st.integers(1, 4))
    numbers = st.one_of(st.just(0.0), st.floats(-1e15, 1e15))

    def vector(size):
        return draw(st.lists(numbers, min_size=size, max_size=size))

    def intervals(size, ends):
        pairs = [sorted((draw(ends), draw(ends))) for _ in range(size)]
        lower = [draw(st.sampled_from((low, -np.inf))) for low, _ in pairs]
        return lower, [draw(st.sampled_from((high, np.inf))) for _, high in pairs]

    return Problem(
        vector(columns),
        np.reshape(vector(rows * columns), (rows, columns)),
        *intervals(rows, st.integers(-2, 2)),
        *intervals(columns, numbers),
        offset=draw(numbers),
        maximize=draw(st.booleans()),
    )
