"""The questions that one can ask of a structure. Start with static.py."""
