# Used from Cython only; see basis.pxd.
