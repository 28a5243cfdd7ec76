"""The command line: it parses, calls the service and shows. Heavy imports wait until a command runs."""

import atexit
import gc
import os
import sys

from trustgraph import progress
from trustgraph.errors import InputError, TrustGraphError

BAD_INPUT, UNAVAILABLE, BUG = 2, 3, 70

_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def main() -> None:
    """Run a command. This is the one place where errors become exit codes."""
    # Imports make many objects that stay. Collecting among them, and again at exit, would slow every command.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
    from trustgraph.cli.app import app

    arguments = sys.argv[1:]
    # --debug is accepted anywhere among the options.
    options = arguments[: arguments.index("--")] if "--" in arguments else arguments
    debug = "--debug" in options
    if debug:
        arguments.remove("--debug")
    if hasattr(sys.stdout, "reconfigure"):
        # A name that the console's code page lacks must not cost the answer.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        for argument in arguments:
            _require_text(argument)
        app(arguments, prog_name="trustgraph")
    except Exception as error:
        known = isinstance(error, TrustGraphError)
        if debug:
            sys.excepthook(type(error), error, error.__traceback__)
        elif isinstance(error, TrustGraphError):
            progress.say(f"Error: {error.message}")
        else:
            progress.say(f"Unexpected error: {type(error).__name__}: {error}\nRun again with --debug to see where.")
        sys.exit(BAD_INPUT if isinstance(error, InputError) else UNAVAILABLE if known else BUG)


def _require_text(argument: str) -> None:
    try:
        argument.encode()
    except UnicodeEncodeError:
        raise InputError(f"The argument {os.fsencode(argument)!r} is not valid UTF-8.") from None
