cdef class Regularisation:
    cdef const double[::1] _rho
    cdef double _delta
    cdef double[::1] _column_diagonal, _row_diagonal
    cdef readonly object column_diagonal, row_diagonal
    cdef readonly double rho_scale, delta_scale
