# Used from Cython only; see arena.pxd.
