"""Comparing answers, exercise sheets, releasing and grading."""
