# Used from Cython only; see outer_product.pxd.
