"""The `femkit` command.

Each module here is one subcommand. Its docstring is the help, and it offers
`add_arguments(parser)` and `run(arguments) -> int`.
"""

import argparse
import importlib
import importlib.metadata
import pkgutil
import sys
from collections.abc import Sequence

from femkit.errors import ModelError


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="femkit", description="A course kit for the finite element method."
    )
    version = importlib.metadata.version("femkit")
    parser.add_argument("--version", action="version", version=f"femkit {version}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for found in pkgutil.iter_modules(__path__):
        if found.name.startswith("_"):
            continue
        module = importlib.import_module(f"{__name__}.{found.name}")
        summary = (module.__doc__ or "").partition("\n")[0]
        # Without abbreviations, a new option can never break a script that shortened an old one.
        command = commands.add_parser(
            found.name, help=summary, description=summary, allow_abbrev=False
        )
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    arguments = _parse(list(sys.argv[1:] if argv is None else argv))
    try:
        return arguments.run(arguments)
    except (ModelError, OSError) as error:
        print(f"femkit: {_one_line(error)}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130


def _parse(words: list[str]) -> argparse.Namespace:
    """A command that hands options on to another program says which words are its own."""
    parser = build_parser()
    arguments, unknown = parser.parse_known_args(words)
    if not (unknown and "split_options" in arguments):
        return parser.parse_args(words)
    own, passed_on = arguments.split_options(words)
    arguments = parser.parse_args(own)
    arguments.passed_on = passed_on
    return arguments


def _one_line(error: Exception) -> str:
    if isinstance(error, OSError) and error.filename and error.strerror:
        return f"{error.filename}: {error.strerror}."
    return " ".join(line.strip() for line in str(error).splitlines())
