"""The files that grading writes: grades, feedback, and what goes back to Canvas or Moodle."""
