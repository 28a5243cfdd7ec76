"""Read a data set, a recipe, or a file or folder of the user's."""

import math
import os
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any, NamedTuple, Unpack

from trustgraph.download import without_credentials
from trustgraph.errors import InputError
from trustgraph.ingest.columns.collect import Statements, collect
from trustgraph.ingest.columns.ratings import about_ratings
from trustgraph.ingest.columns.statements import Interpretation
from trustgraph.ingest.derive.build import build
from trustgraph.ingest.formats import mail, nostr, read_table
from trustgraph.ingest.formats.openpgp import read_keyring
from trustgraph.ingest.formats.openpgp.files import holds_keys
from trustgraph.ingest.formats.records import Records
from trustgraph.ingest.formats.text import decode
from trustgraph.ingest.options import Options
from trustgraph.ingest.sources.datasets import hooks_for, konect
from trustgraph.ingest.sources.locate import find_in, locate
from trustgraph.ingest.sources.recipes import Recipe, read_recipe, recipes
from trustgraph.ingest.sources.unpack import Input, bare_name, unpack
from trustgraph.ingest.table import Table
from trustgraph.keywords import ReadKeywords
from trustgraph.model.derivations import SIGNATURES
from trustgraph.model.network import KINDS, Network
from trustgraph.model.options import show_keywords
from trustgraph.model.preview import Preview
from trustgraph.model.reading import READ, FilePath
from trustgraph.model.times import day

_FOR_TABLES = ("scale", "sheet", "level", "input_format", "split", "undirected", "ratings", "encoding")


class Parsed(NamedTuple):
    """What an input states, before anything is derived."""

    name: str
    statements: Statements
    how: Interpretation

    def network(self) -> Network:
        return build(self.name, self.statements, self.how)

    def preview(self) -> Preview:
        network = self.network()
        ends = [
            (network.index(source), network.index(target)) for source, target in dict.fromkeys(self.statements.sample)
        ]
        links = (network.link(source, target, kind) for source, target in ends for kind in KINDS)
        return Preview(network, self.statements.reading, list(filter(None, links)))


@show_keywords(READ)
def read(source: FilePath, *, network: str | None = None, **options: Unpack[ReadKeywords]) -> Network:
    """Read a data set by its name, a recipe, a file, mail or keys, with no database. ``network`` names the result."""
    return parse(source, network=network, **options).network()


@show_keywords(READ)
def preview(source: FilePath, *, network: str | None = None, **options: Unpack[ReadKeywords]) -> Preview:
    """Like `read`, and also say how the input was understood."""
    return parse(source, network=network, **options).preview()


def parse(source: FilePath, *, network: str | None = None, **given: Any) -> Parsed:
    if not isinstance(source, str | os.PathLike):
        raise TypeError(f"This takes a name or a path, not {type(source).__name__}. See Network.from_pandas.")
    options, recipe = Options.of(**given), _recipe(source)
    options = options.under(recipe) if recipe else options
    how, ratings = options.interpretation(recipe), None
    if recipe:
        file, notes = _find_data_set(recipe, options.from_)
        links, name = _read_data_set(file, recipe, options, how.at), recipe.name
        links.notes += notes
        if recipe.ratings and not (options.ratings or options.from_):
            options = replace(options, ratings=recipe.folder / recipe.ratings)
        ratings = None if options.ratings else hooks_for(recipe).ratings(file, options.rated())
        if recipe.participants and not (options.participants or options.from_):
            options = replace(options, participants=recipe.folder / recipe.participants)
    else:
        links = _read_links(_existing(source, options), None, options)
        name = Path(bare_name(links.origin)).stem
    statements = _collected(links, recipe, options, how, ratings)
    statements.provenance = replace(statements.provenance, credit=links.credit or (recipe.credit if recipe else ""))
    return Parsed(name if network is None else network, statements, how)


def parse_records(records: Records, name: str, options: Options) -> Parsed:
    """Rows that came from elsewhere than a file."""
    how, links = options.interpretation(), records.table(options.links())
    return Parsed(name, _collected(links, None, options, how), how)


def _collected(
    links: Table, recipe: Recipe | None, options: Options, how: Interpretation, ratings: Table | None = None
) -> Statements:
    if SIGNATURES in links.methods:
        # Their readers have applied the date, which also decides what has expired or been replaced.
        if how.at is not None:
            date = day(math.floor(how.at))
            links.notes.append(f"Warning: this is as it stood on {date}, without later revocations or changes.")
        how = replace(how, at=None)
    else:
        options.refuse(f"{links.origin}, which has no signatures", "unchecked", "no_sha1")
    if options.ratings:
        with Input(options.ratings) as file, about_ratings():
            ratings = read_table(file.content(), options.rated())
    elif options.ratings_column:
        raise InputError("--ratings-column is about the file of --ratings. Give that too.")
    people = None
    if options.participants:
        people = hooks_for(recipe).people(options.participants)
        if people is None:
            with Input(options.participants) as file:
                people = read_table(file.content(), options.people())
    return collect(links, people, how, ratings)


def _recipe(source: FilePath) -> Recipe | None:
    if isinstance(source, str) and source.lower() in recipes():
        return recipes()[source.lower()]
    file = Path(source).expanduser()
    return read_recipe(file, decode(unpack(file), file.name)) if file.suffix.lower() == ".toml" else None


def _existing(source: FilePath, options: Options) -> FilePath:
    if source != "-" and not os.path.lexists(Path(source).expanduser()):
        near = get_close_matches(str(source), recipes(), n=1)
        hint = f"Did you mean {near[0]}?" if near else f"The data sets are {', '.join(recipes())}."
        shown = without_credentials(str(source)) if "://" in str(source) else source
        raise InputError(f'There is no file or data set "{shown}". {hint}')
    if options.from_ is not None:
        raise InputError(f"--from says where a data set's file is, and {source} is a file already. Leave --from out.")
    return source


def _find_data_set(recipe: Recipe, from_: FilePath | None) -> tuple[Path, list[str]]:
    if from_ is None:
        return locate(recipe)
    path = Path(from_).expanduser()
    if not path.is_dir():
        return path, []
    # A tree of mail can have half a million files, and is not searched for others.
    if hooks_for(recipe).mail and mail.is_maildir(path):
        return path, []
    if file := find_in(path, recipe.file_names):
        return file, []
    if hooks_for(recipe).mail:
        return path, []
    raise InputError(f"{path} holds none of {', '.join(recipe.file_names)}. Give --from the file itself.")


def _read_data_set(file: Path, recipe: Recipe, options: Options, at: float | None) -> Table:
    if links := hooks_for(recipe).links(file, options.links()):
        return links
    links = _read_links(file, recipe, options)
    if recipe.names:
        konect.name_numbers(links, file, recipe.names)
    hooks_for(recipe).complete(links, file, at)
    return links


def _read_links(source: FilePath, recipe: Recipe | None, options: Options) -> Table:
    if source != "-" and (folder := Path(source).expanduser()).is_dir():
        return _read_keyring(folder, options) if holds_keys(folder) else _read_mail(folder, options)
    with Input(source) as file:
        if mail.holds_mail(file):
            return _read_mail(file, options)
        if holds_keys(file):
            return _read_keyring(file, options)
        content = file.content(recipe.file_names if recipe else ())
        if not options.column and nostr.holds_events(content.head()):
            options.refuse("Nostr events", *_FOR_TABLES, "no_sha1")
            return nostr.read_events(content, options.interpretation().at, unchecked=options.unchecked)
        return read_table(content, options.links(recipe))


def _read_keyring(source: Path | Input, options: Options) -> Table:
    options.refuse("a keyring", *_FOR_TABLES)
    return read_keyring(source, options.interpretation().at, unchecked=options.unchecked, no_sha1=options.no_sha1)


def _read_mail(source: Path | Input, options: Options) -> Table:
    options.refuse("mail", "scale", "sheet", "level", "input_format")
    return mail.read_mail(source)
