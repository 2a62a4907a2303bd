"""Finding the notebooks, and reading what is saved in them. Nothing here runs one."""
