# Used from Cython only; see pool.pxd.
