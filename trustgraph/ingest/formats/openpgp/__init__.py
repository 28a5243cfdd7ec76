"""OpenPGP keys. GnuPG parses and checks them, and its listing becomes links. See docs/openpgp.md."""

from pathlib import Path

from trustgraph.ingest.formats.openpgp import files, gnupg, listing, packets
from trustgraph.ingest.formats.openpgp.links import Rules, table_of
from trustgraph.ingest.sources.unpack import Input
from trustgraph.ingest.table import Table
from trustgraph.model import derivations


def read_keyring(source: Path | Input, at: float | None, *, unchecked: bool, no_sha1: bool) -> Table:
    origin = source.resolve().name if isinstance(source, Path) else source.origin
    found = files.key_files(source)
    if found[0].form == "listing":
        keys = listing.parse(files.listing_text(found), origin)
        unchecked = unchecked or not listing.has_checks(keys)
        table = table_of(keys, origin, Rules(at, unchecked, no_sha1))
        method, form = "checked by GnuPG, says the listing", "GnuPG's listing of keys"
    else:
        with gnupg.temporary_home() as gpg:
            keyring = packets.read(gpg, found)
            keys = listing.parse(packets.list_keys(gpg, keyring, check=not unchecked), origin)
        unusable = len({each.key_id for each in keyring.keys} - {each.key_id for each in keys})
        rules = Rules(at, unchecked, no_sha1)
        table = table_of(keys, origin, rules, unknown_issuer=keyring.unknown_issuers, unusable_key=unusable)
        method, form = "checked by GnuPG", f"OpenPGP keys, in {len(found):,} {'files' if found[1:] else 'file'}"
    table.methods[derivations.SIGNATURES] = derivations.UNCHECKED if unchecked else method
    table.reading["format"] = form
    table.no_append = "It would not remove what has been revoked since. Load all the keys, with --replace."
    return table
