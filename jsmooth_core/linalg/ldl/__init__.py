"""A supernodal L D L' factorization of any symmetric quasi-definite matrix.

A *pivot* is a row and column of the matrix, numbered in the order of elimination. A *supernode*
is a run of pivots whose columns of L share their rows. A *panel* is a supernode, or a slice of a
wide one, whose values are stored as one dense *rectangle*.
"""
