# Used from Cython only; see conjugate_gradients.pxd.
