"""Java's options. Neo4j's start script would make them from the settings; we start Java ourselves."""

import re
import shlex

from trustgraph.localdb.extra import JVM_ADDITIONAL, Extra

_MAX_HEAP = "server.memory.heap.max_size"
_INITIAL_HEAP = "server.memory.heap.initial_size"
_SIZE = re.compile(r"(\d[\d,]*\.?\d*|\.\d+)(e-?\d{1,2})?\s*(?:([kmgtpe])(?:i?b)?|b)?", re.IGNORECASE)
_COLLECTOR = re.compile(r"-XX:\+Use(Serial|Parallel|G1|Z|Shenandoah|Epsilon)GC")
# By default Java interprets a method 200 times before it compiles it, and a private server may never get that many
# statements. A tenth of that makes short statements a third quicker, and does not slow the start.
_COMPILE_SOON = (
    "-XX:Tier0InvokeNotifyFreqLog=4",
    "-XX:Tier3MinInvocationThreshold=10",
    "-XX:Tier3InvocationThreshold=15",
    "-XX:Tier3CompileThreshold=200",
)


def jvm_options(extra: Extra, default_heap: int) -> list[str]:
    """The user's options come last, where they override ours."""
    initial = _size(extra, _INITIAL_HEAP)
    maximum = _size(extra, _MAX_HEAP) or max(default_heap, initial)
    if initial > maximum:
        raise extra.error(_INITIAL_HEAP, f"is larger than {_MAX_HEAP}. Lower the one, or raise the other.")
    additional = [option for value in extra.jvm_additional for option in _split(extra, value)]
    options = [f"-Xmx{maximum}", "-XX:+ExitOnOutOfMemoryError", *_COMPILE_SOON]
    if initial:
        options.append(f"-Xms{initial}")
    # Java refuses to start with two garbage collectors.
    if not any(map(_COLLECTOR.fullmatch, additional)):
        options.append("-XX:+UseParallelGC")
    return options + additional


def _size(extra: Extra, name: str) -> int:
    """In bytes, or 0 if it is not set. All of Neo4j's units are powers of 1024."""
    if name not in extra.settings:
        return 0
    if match := _SIZE.fullmatch(extra.settings[name]):
        digits, exponent, unit = match.groups("")
        power = "kmgtpe".index(unit.lower()) + 1 if unit else 0
        if size := int(float(digits.replace(",", "") + exponent) * 1024**power):
            return size
    raise extra.error(name, f'is "{extra.settings[name]}", which is not a size such as 512m, 4g or 1.5GiB.')


def _split(extra: Extra, value: str) -> list[str]:
    try:
        # A backslash is part of a Windows path here, and escapes nothing.
        lexer = shlex.shlex(value, posix=True)
        lexer.whitespace_split, lexer.commenters, lexer.escape = True, "", ""
        return list(lexer)
    except ValueError:
        raise extra.error(JVM_ADDITIONAL, "has a quotation mark that is not closed.") from None
