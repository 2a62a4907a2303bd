"""The two arithmetics and their solvers."""
