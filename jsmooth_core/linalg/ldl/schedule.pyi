# Used from Cython only; see schedule.pxd.
