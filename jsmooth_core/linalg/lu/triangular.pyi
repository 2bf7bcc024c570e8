# Used from Cython only; see triangular.pxd.
