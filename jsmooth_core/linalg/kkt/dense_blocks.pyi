# Used from Cython only; see bundles.pxd.
