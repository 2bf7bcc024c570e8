# Used from Cython only; see panel.pxd.
