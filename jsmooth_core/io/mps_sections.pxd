from jsmooth_core.io.mps_cards cimport Cards
from jsmooth_core.io.names cimport Names


cdef Py_ssize_t look_up(Cards cards, Names names, int index, str section) except -1
