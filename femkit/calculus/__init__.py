"""Symbols, shape functions, virtual work and integration."""
