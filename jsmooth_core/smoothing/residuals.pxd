cdef class Residuals:
    cdef const int[::1] _indptr, _indices
    cdef const double[::1] _data, _c, _rhs, _lower, _upper
    cdef double[::1] _primal, _dual, _row_terms, _column_terms, _clipping
    cdef double _offset, _user_unit
    cdef readonly object primal, dual
    cdef readonly double objective, objective_size, primal_error, dual_error, gap
    cdef readonly double primal_norm, dual_norm
