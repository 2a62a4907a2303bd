"""Solvers that see only matrices: elimination, factors, eigenvalues and free motions."""
