"""A problem as plain, immutable data: nodes, elements, supports and loads."""
