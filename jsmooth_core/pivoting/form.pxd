from jsmooth_core.native.arena cimport Arena


cdef class ComputationalForm:
    cdef readonly int rows, columns, size
    cdef readonly object indptr, indices, data, unit
    cdef Arena arena
    # By column, the logicals included; and by row, without them.
    cdef int *column_start
    cdef int *row_index
    cdef double *entry
    cdef int *row_start
    cdef int *column_index
    cdef double *row_entry
    # One for each variable.
    cdef double *_unit
    cdef double *cost
    cdef double *lower
    cdef double *upper
    cdef double *error_size  # of a column's reduced cost, or of a logical's row
    cdef double *largest  # entry of the column or row, in the model's units

    cdef void _transpose(self) noexcept nogil
