from itertools import islice

import pytest

from tests.io import fuzz


@pytest.mark.parametrize("kind", fuzz.SAMPLES)
def test_a_damaged_file_gives_a_model_or_a_clear_error(tmp_path, kind):
    assert set(islice(fuzz.outcomes(kind, 0, tmp_path), 500)) == {"read", "refused"}
