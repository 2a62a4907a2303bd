"""The course's own sheets, with their keys: lessonNN.py for practice, homeworkN.py for homework.

Grading hides this folder from a student's notebook, so nothing that a notebook needs belongs here.
"""
