"""How formulas, matrices and tables are written, wherever they are shown."""
