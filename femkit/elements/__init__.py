"""The elements, one family a file."""
