# Used from Cython only; see update.pxd.
