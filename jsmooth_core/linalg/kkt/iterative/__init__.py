"""Solves the Newton system without its factor, by preconditioned conjugate gradients.

The *pool* is P = [A, -I], and its *weights* are W = diag(1 / h, delta). With f padded by zeros, the
system is then u = W (P'y - f) and P u = g, where u begins with x.
"""
