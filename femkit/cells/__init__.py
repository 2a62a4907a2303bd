"""The reference cells, the rules that integrate over them, and their mapping into a model."""
