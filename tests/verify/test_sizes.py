import numpy as np
import pytest

from jsmooth_core.verify.sizes import Sizes
from tests.models import minimisation


def test_a_row_is_faint_only_if_all_its_entries_are():
    model = minimisation(1, [[1e6, 2e6], [1, 1e3], [1, 1], [0, 0]], 1, 1)
    assert Sizes(model).rows(np.zeros(4)) == pytest.approx([1, 1, 1e-2, 1])


def test_tiny_data_set_the_unit():
    model = minimisation(1, [[1, 1]], 1e-9, 1e-9)
    assert Sizes(model).rows(np.zeros(1)) == pytest.approx([1e-5])
