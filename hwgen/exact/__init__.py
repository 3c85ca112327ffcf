"""Exact arithmetic: rationals, formulas, polynomials, their roots and integrals."""
