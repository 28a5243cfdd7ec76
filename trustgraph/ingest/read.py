"""Read a data set or a links file."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path

import numpy as np

from trustgraph.errors import InputError
from trustgraph.ingest.build import Interpretation, build
from trustgraph.ingest.columns import LINKS, PARTICIPANTS
from trustgraph.ingest.delimited import read_delimited
from trustgraph.ingest.dot import is_dot, read_dot
from trustgraph.ingest.files import bare_name, decode, unpack
from trustgraph.ingest.locate import find_in, locate
from trustgraph.ingest.recipes import Recipe, recipes
from trustgraph.ingest.statements import parse_scale
from trustgraph.ingest.table import Table, parse_number
from trustgraph.model.names import as_name
from trustgraph.model.network import Network

FilePath = str | os.PathLike[str]
Columns = Mapping[str, str | int] | Iterable[str]
ScaleOption = str | tuple[float, float] | list[float]


def read(
    source: FilePath,
    *,
    from_: FilePath | None = None,
    network: str | None = None,
    participants: FilePath | None = None,
    column: Columns | None = None,
    scale: ScaleOption | None = None,
    attributes: str = "derived",
    seed: int | None = None,
    encoding: str | None = None,
) -> Network:
    """Read a data set by its name, or a links file, with no database. The keywords are those of ``trustgraph load``."""
    chosen = chosen_columns(column)
    recipe = recipes().get(source.lower()) if isinstance(source, str) else None
    how = interpretation(scale or (recipe.scale if recipe else None), attributes, seed)
    file, notes = _find_data_set(recipe, from_) if recipe else (_find_file(source, from_), [])

    text = decode(unpack(file, recipe.file_names if recipe else ()), file.name, encoding)
    declared: set[str] = set()
    if is_dot(text):
        links, declared = read_dot(text, file.name)
    else:
        links = read_delimited(text, file.name, LINKS.choosing(chosen), recipe.columns if recipe else ())
        if recipe and recipe.names:
            _name_numbers(links, file, recipe)
    del text
    links.notes += notes

    if recipe and recipe.participants and not (participants or from_):
        participants = recipe.folder / recipe.participants
    people = _read_participants(Path(participants).expanduser(), chosen, encoding) if participants else None
    name = network if network is not None else recipe.name if recipe else Path(bare_name(file.name)).stem
    result = build(as_name(name), links, people, how, {as_name(each) for each in declared})
    return replace(result, provenance=replace(result.provenance, credit=recipe.credit if recipe else ""))


def interpretation(scale: ScaleOption | None, attributes: str, seed: int | None) -> Interpretation:
    # Advogato's are the only named levels that we know, in whatever file they turn up.
    return Interpretation(parse_scale(scale) if scale else None, recipes()["advogato"].levels, attributes, seed)


def chosen_columns(
    column: Columns | None, meanings: Sequence[str] = LINKS.meanings + PARTICIPANTS.meanings
) -> dict[str, str]:
    """``{"trust": "Score"}``, from that or from ``["trust=Score"]``."""
    if not isinstance(column, Mapping):
        entries = [column] if isinstance(column, str) else column or ()
        column = dict(entry.partition("=")[::2] for entry in entries)
    chosen = {meaning.strip().lower(): str(heading).strip() for meaning, heading in column.items()}
    for meaning, heading in chosen.items():
        if meaning not in meanings or not heading:
            raise InputError(
                f"--column {meaning}={heading} is not understood. Write MEANING=HEADING, as in source=Buyer, where "
                f"MEANING is one of {', '.join(meanings)}."
            )
    return chosen


def _find_data_set(recipe: Recipe, from_: FilePath | None) -> tuple[Path, list[str]]:
    if from_ is None:
        return locate(recipe)
    path = Path(from_).expanduser()
    file = find_in(path, recipe.file_names) if path.is_dir() else path
    if file is None:
        raise InputError(f"{path} holds none of {', '.join(recipe.file_names)}. Give --from the file itself.")
    return file, []


def _find_file(source: FilePath, from_: FilePath | None) -> Path:
    file = Path(source).expanduser()
    if not os.path.lexists(file):
        near = get_close_matches(str(source), recipes(), n=1)
        hint = f"Did you mean {near[0]}?" if near else f"The data sets are {', '.join(recipes())}."
        raise InputError(f'There is no file or data set "{source}". {hint}')
    if from_ is not None:
        raise InputError(f"--from says where a data set's file is, and {source} is a file already. Leave --from out.")
    return file


def _read_participants(file: Path, chosen: Mapping[str, str], encoding: str | None) -> Table:
    return read_delimited(decode(unpack(file), file.name, encoding), file.name, PARTICIPANTS.choosing(chosen))


def _name_numbers(links: Table, file: Path, recipe: Recipe) -> None:
    """KONECT numbers its participants, and names them in a second file: in the same archive, or beside the first."""
    if not all(cell.strip().isdecimal() for cell in links.columns["source"]):
        return
    beside = file.with_name(recipe.names)
    content = _member(file, recipe) or (unpack(beside) if beside.is_file() else None)
    if content is None:
        links.notes.append(f"Participants are numbers, as {recipe.names}, which names them, is not beside {file.name}.")
        return
    names = np.array(["", *decode(content, recipe.names).splitlines()], dtype=object)

    def line_number(text: str) -> float:
        if not 1 <= (number := parse_number(text)) < len(names):
            raise ValueError(f"but {recipe.names} has only {len(names) - 1:,} names.")
        return number

    for end in ("source", "target"):
        links.columns[end] = names[np.nan_to_num(links.convert(end, line_number)).astype(np.intp)]


def _member(file: Path, recipe: Recipe) -> bytes | None:
    """The names file, if ``file`` is an archive that holds it."""
    content = unpack(file, [recipe.names, *recipe.file_names])
    return content if content != unpack(file, recipe.file_names) else None
