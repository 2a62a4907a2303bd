"""What a solved model can tell."""
