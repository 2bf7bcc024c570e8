# Used from Cython only; see search.pxd.
