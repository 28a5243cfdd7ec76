"""Find a data set's file: in ``TRUSTGRAPH_DATA``, among earlier downloads, or at its publisher."""

import hashlib
import os
import re
from collections.abc import Sequence
from pathlib import Path

from filelock import FileLock

from trustgraph import locations, progress
from trustgraph.download import download, without_credentials
from trustgraph.errors import DownloadError, InputError
from trustgraph.ingest.sources.recipes import Recipe, Source
from trustgraph.ingest.sources.unpack import bare_name, unpack


def locate(recipe: Recipe) -> tuple[Path, list[str]]:
    """The data set's file, and what the user should know about it."""
    folder = locations.from_environment("TRUSTGRAPH_DATA")
    for source in recipe.sources:
        file: Path | None = recipe.folder / Path(source.file).expanduser()
        if not (file and file.exists()):
            file = find_in(folder, [source.file]) if folder and source.url else None
        if file:
            notes = _notes(source)
            if (source.url or source.sha256) and not _matches(file, source, recipe):
                notes.append(
                    f"{file} differs from the published file: its checksum is another. It was loaded as it is."
                )
            return file, notes
    if not any(source.url for source in recipe.sources):
        raise InputError(f"The recipe {recipe.name} names {recipe.sources[0].file}, which is not in {recipe.folder}.")
    try:
        return _downloaded(recipe)
    except OSError as error:
        raise DownloadError(f"Cannot keep the download: {error}. TRUSTGRAPH_CACHE chooses the folder.") from error


def find_in(folder: Path, names: Sequence[str]) -> Path | None:
    """The first of ``names`` in a folder or below it, compressed or not."""
    files = sorted(folder.rglob("*"))
    found = (file for name in names for file in files if bare_name(file.name) == bare_name(name) and file.is_file())
    return next(found, None)


def _downloaded(recipe: Recipe) -> tuple[Path, list[str]]:
    sources = [source for source in recipe.sources if source.url]
    # Two recipes may call different files by one name.
    own = Path("recipes", hashlib.sha256(repr(sources).encode()).hexdigest()[:12])
    folder = locations.cache() / ("data" if recipe.shipped else own)
    folder.mkdir(parents=True, exist_ok=True)
    failures: list[str] = []
    with FileLock(folder / f"{recipe.name}.lock"):
        for source in sources:
            if (file := find_in(folder, [source.file])) and _intact(file, source, recipe):
                return file, _notes(source)
        for source in sources:
            if failures:
                instead = f"Trying {source.file} instead. {source.note}".rstrip()
                progress.say(f"The download failed ({failures[-1]}). {instead}")
            try:
                return _download(source, recipe, folder / source.file), _notes(source)
            except DownloadError as error:
                failures.append(str(error))
    first = sources[0]
    raise DownloadError(
        f"Could not download {recipe.name} ({'; '.join(failures)}). Get {first.file} from "
        f"{without_credentials(first.url)} and put it in {folder} or in a folder that TRUSTGRAPH_DATA names, or pass "
        "it with --from."
    )


def _download(source: Source, recipe: Recipe, file: Path) -> Path:
    mirror = os.environ.get("TRUSTGRAPH_DATA_MIRROR")
    url = f"{mirror.rstrip('/')}/{source.file}" if mirror else source.url
    draft = file.with_name(file.name + ".part")
    draft.unlink(missing_ok=True)
    with progress.task(f"Downloading {source.file}", 1) as advance:
        download(url, draft, advance=advance)
    if not _intact(draft, source, recipe):
        draft.unlink()
        raise DownloadError(f"{without_credentials(url)}: the file arrived damaged, or with the wrong checksum")
    return draft.replace(file)


def _intact(file: Path, source: Source, recipe: Recipe) -> bool:
    try:
        return _matches(file, source, recipe)
    except InputError:
        return False


def _matches(file: Path, source: Source, recipe: Recipe) -> bool:
    content = unpack(file, recipe.file_names)
    if source.sha256:
        return hashlib.sha256(content).hexdigest() == source.sha256
    # With no checksum, at least a web page that stands in for a lost file is told apart.
    return bool(content) and not re.match(rb"\s*<(?!\?xml|graphml|gexf)", content)


def _notes(source: Source) -> list[str]:
    return [source.note] if source.note else []
