# Used from Cython only; see decomposition.pxd.
