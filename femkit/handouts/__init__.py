"""Lessons as a small site, which needs no server and no web, and prints whole."""
