# Used from Cython only; see dense.pxd.
