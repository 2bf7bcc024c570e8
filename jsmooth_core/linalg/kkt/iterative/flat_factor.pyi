# Used from Cython only; see flat_factor.pxd.
