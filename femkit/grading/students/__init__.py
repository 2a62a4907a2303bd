"""Whose work each file is, which of several counts, and who shares its mark."""
