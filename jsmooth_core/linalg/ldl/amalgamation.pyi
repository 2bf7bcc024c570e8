# Used from Cython only; see amalgamation.pxd.
