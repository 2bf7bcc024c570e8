# Used from Cython only; see substitution.pxd.
