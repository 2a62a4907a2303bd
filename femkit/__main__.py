"""`python -m femkit` does the same as `femkit`."""

from femkit.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
