"""Makes a frozen dataclass without its `__init__`, which is slow beside a small iteration."""

from cpython.object cimport PyObject_GenericSetAttr


def filled(kind, tuple values):
    """Takes a value for every field, in their order."""
    cdef tuple names = kind.__match_args__
    cdef Py_ssize_t at
    if len(names) != len(values):
        raise TypeError(f"{kind.__name__} has {len(names)} fields, not {len(values)}")
    record = object.__new__(kind)
    for at in range(len(names)):
        PyObject_GenericSetAttr(record, names[at], values[at])
    return record
