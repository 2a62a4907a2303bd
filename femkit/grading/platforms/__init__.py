"""What Canvas and Moodle export: class lists, and the names that they give to files."""
