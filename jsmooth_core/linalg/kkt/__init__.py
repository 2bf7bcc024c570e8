"""The Newton system [-diag(h), A'; A, diag(delta)]: its form, its assembly and its solution.

A column of A is either *eliminated* before the factorization or *kept* in it. What is factored is
the *Schur complement* of the eliminated columns; with none kept, that is the normal equations.
A *slot* is a column's place in the assembly's own order, in which the eliminated ones come first.
"""
