"""A sparse L U factorization of a simplex basis, with updates.

The *pool* is a matrix from whose columns bases are made, and *candidates* are the columns offered
to one factorization. Each *step* of the elimination pivots on one row and one candidate. A row is
*open* until it has a pivot, and a column's *remainder* is its part in the open rows after the
steps so far. A *position* in the basis is the row on which its column pivoted.

The rows and columns of L and U are numbered by *slots*: one for each step, and then one for each
update. A *line* is a row or a column of a sparse matrix.
"""
