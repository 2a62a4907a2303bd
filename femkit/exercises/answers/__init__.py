"""Reading an answer, comparing it with a key, and saying what is wrong. Start at `comparing`."""
