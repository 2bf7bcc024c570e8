# Used from Cython only; see diagonal.pxd.
