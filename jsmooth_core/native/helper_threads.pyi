# Used from Cython only; see team.pxd.
