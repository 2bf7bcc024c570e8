# Used from Cython only; see elimination.pxd.
