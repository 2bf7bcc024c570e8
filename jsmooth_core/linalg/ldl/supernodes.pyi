# Used from Cython only; see supernodes.pxd.
