# Used from Cython only; see basis_system.pxd.
