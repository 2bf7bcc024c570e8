# Used from Cython only; see product.pxd.
