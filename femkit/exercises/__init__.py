"""Exercises that check themselves. Each part imports only from those below it.

homework.py   what a released notebook runs
sheets/       writing exercises, and releasing them as a notebook
answers/      reading an answer, comparing it with a key, and saying what is wrong
"""
