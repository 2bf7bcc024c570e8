# Used from Cython only; see markowitz.pxd.
