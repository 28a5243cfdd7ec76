"""Files that come with a data set's links."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from trustgraph.ingest.sources.unpack import Content, Input, bare_name


@contextmanager
def companion(file: Path, name: str, *, itself: bool = False) -> Iterator[Content | None]:
    """The file of that name, compressed or not: beside ``file``, or else within it if that is an archive.

    ``itself`` says that ``file`` holds it, under whatever name.
    """
    beside = sorted(
        each for each in file.parent.iterdir() if bare_name(each.name) == bare_name(name) and each.is_file()
    )
    beside = [file] if itself else beside
    with Input(beside[0] if beside else file) as found:
        try:
            content = found.content([name], only=not beside)._replace(origin=name)
        except LookupError:
            content = None
        yield content
