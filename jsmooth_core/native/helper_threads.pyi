# Used from Cython only; see helper_threads.pxd.
