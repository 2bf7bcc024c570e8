# Used from Cython only; see blas_gate.pxd.
