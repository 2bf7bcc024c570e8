# Used from Cython only; see dense_blocks.pxd.
