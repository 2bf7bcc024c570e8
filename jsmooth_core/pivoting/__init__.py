"""Simplex pivots, which take a point to a vertex or repair a basis. docs/vertex.md has the terms.

Everything here works on a `Tableau`. Nothing here makes a claim: `verify` does that.
"""
