"""From a problem to its equations: batches, numbering, loads and supports."""
