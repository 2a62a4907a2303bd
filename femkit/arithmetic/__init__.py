"""The two kinds of number: floats, and exact quotients of polynomials."""
