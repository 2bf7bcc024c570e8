# Used from Cython only; see array_data.pxd.
