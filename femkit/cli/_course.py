"""How the course's notebooks are named."""

from femkit.course_files import course_folder as course_folder

FIRST_LESSON = "00-start-here.ipynb"
LESSONS = "[0-9][0-9]-*.ipynb"
