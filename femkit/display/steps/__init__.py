"""The hand calculation: its numbers, one file for each step, and how they are set on a page."""
