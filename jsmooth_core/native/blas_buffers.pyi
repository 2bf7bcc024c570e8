# Used from Cython only; see blas_buffers.pxd.
