"""What students call in derivations: symbols, shape functions, integration and virtual work."""
