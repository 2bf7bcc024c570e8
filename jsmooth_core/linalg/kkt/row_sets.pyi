# Used from Cython only; see row_sets.pxd.
