"""How the course's notebooks are named."""

FIRST_LESSON = "00-start-here.ipynb"
LESSONS = "[0-9][0-9]-*.ipynb"
