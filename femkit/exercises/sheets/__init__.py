"""Writing exercises, and releasing them as a notebook. Start at `sheet` and `releasing`."""
