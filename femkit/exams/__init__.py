"""Exam papers on paper: from a sheet to LaTeX, and from there to PDF."""
