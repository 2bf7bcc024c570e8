# Used from Cython only; see singletons.pxd.
