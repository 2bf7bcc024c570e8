"""Whether what was computed from one matrix holds for another. Neither is ever written to."""

import numpy as np

from jsmooth_core.model.arrays import Matrix


def same_matrix(A: Matrix, B: Matrix) -> bool:
    return A is B or (
        A.shape == B.shape
        and np.array_equal(A.indptr, B.indptr)
        and np.array_equal(A.data, B.data)
        and np.array_equal(A.indices, B.indices)
    )
