"""The keys of the course: lessonNN.py for practice, homeworkN.py for homework."""
