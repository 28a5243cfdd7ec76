"""Find in Java's output why Neo4j did not start."""

from trustgraph.localdb.extra import Extra

_COMPLAINTS = ("Caused by", "ERROR", "Exception")
# Java and Neo4j's admin tool print these around the line that gives the reason.
_FILLER = ("\t", "Error: Could not create the Java", "Error: A fatal exception", "Run with '--verbose'", "Did you mean")


def explain_failure(output: str, extra: Extra) -> str:
    """The reason, and the settings of the user's that may be behind it."""
    lines = [line.strip() for line in output.splitlines() if line.strip() and not line.startswith(_FILLER)]
    complaints = [line for line in lines if any(mark in line for mark in _COMPLAINTS)] or lines[-1:]
    # The innermost cause is the most exact, but often only an outer one names the setting.
    naming = [line for line in complaints if any(name in line for name in extra.settings)]
    reason = (naming or complaints or ["it gave no reason"])[-1].rstrip(".") + "."
    if naming:
        return f"{reason} Correct that in {extra.file}."
    return f"{reason} Check what {extra.file} sets: {', '.join(extra.settings)}." if extra.settings else reason
