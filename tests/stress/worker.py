"""A client process: it reads requests from stdin, calls `Database`, and writes what it saw to stdout."""

import csv
import io
import pickle
import sys
import traceback
from collections import Counter
from contextlib import redirect_stderr, suppress
from pathlib import Path

import pandas as pd

import trustgraph
from tests.stress import model
from tests.stress.history import Answered, Counted, Exported, Failed, Listed, Saved, Written
from tests.stress.workload import LADDER, NETWORK, ON_LADDER, SOURCE, TARGET


def frame_of(pairs, count):
    return pd.DataFrame(pairs, columns=["source", "target"]).assign(positive=count, negative=0)


def send_write(db, write, write_ids, file):
    options = {"network": NETWORK} | ({"write_id": write.id} if write_ids and write.action != "replace" else {})
    kind = write.kinds[0] if len(write.kinds) == 1 else None
    if write.action in ("replace", "append"):
        frame_of(write.pairs, write.count).to_csv(file, index=False)
        info = db.load(file, **{write.action: True}, **options)
        if write.action == "replace":
            return Written(info.revision, changed=info.outcome != "unchanged")
        edit = info.edit
    elif write.action == "set":
        edit = db.set_link(*write.pairs[0], kind=kind, positive=write.count, negative=0, **options)
    else:
        try:
            edit = db.delete_link(*write.pairs[0], kind=kind, **options)
        except trustgraph.UnknownNameError as error:
            if "link from" not in str(error):
                raise
            return Written(None, changed=False)
    return Written(edit.revision, edit.outcome == "changed", edit.repeated)


def send_read(db, operation, file):
    if operation == "info":
        info = db.info(network=NETWORK)
        return Counted(info.revision, info.links)
    if operation == "paths":
        listed = db.paths(network=NETWORK)
        return Listed({each.path_id: Saved(each.revision, plain(each.path), each.stale) for each in listed})
    if operation == "export":
        db.export(file, network=NETWORK)
        links = read_export(file)
        return Exported(model.digest(links), f"links by count: {dict(Counter(links.values()))}")
    save, top = (True, 2) if operation == "save" else (False, 10)
    answer = db.query(SOURCE, TARGET, network=NETWORK, save=save, top=top)
    saved_as = tuple(path.saved_as for path in answer.paths if save)
    return Answered(answer.stats.revision, top, list(map(plain, answer.paths)), saved_as)


def count_of(values):
    """A link's positive experiences, or -1 if its trust and its opinion do not agree on them."""
    trust, belief, uncertainty = (float(values[name]) for name in ("trust", "belief", "uncertainty"))
    counts = {round(count) for count in (2 * belief / uncertainty, 2 / uncertainty - 2, (2 * trust - 1) / (1 - trust))}
    return counts.pop() if len(counts) == 1 else -1


def plain(path):
    return tuple(((link.source, link.target, link.kind), count_of(link.values())) for link in path.links)


def read_export(file):
    """Only on the ladder can someone lose all links. Any other lone participant is kept, to fail the comparison."""
    with file.open(newline="") as stream:
        rows = [row for row in csv.DictReader(stream) if row["target"] or row["source"] not in ON_LADDER]
    links = {}
    for row in rows:
        for kind in model.KINDS if row["kind"] == "both" else [row["kind"]]:
            key = row["source"], row["target"], kind
            links[key] = count_of(row) if row["target"] and key not in links else -1
    return links


def serve(file, reads):
    def reply(result):
        pickle.dump(result, sys.stdout.buffer)
        sys.stdout.buffer.flush()

    # Imports and compiling are no part of the first call's wait.
    network = trustgraph.Network.from_pandas(frame_of(LADDER, 1))
    if reads:
        trustgraph.solve(network, SOURCE, TARGET, top=2)
    reply("ready")
    db = None
    while True:
        login, operation, write, write_ids = pickle.load(sys.stdin.buffer)
        try:
            db = db or trustgraph.connect(**login)
            result = send_write(db, write, write_ids, file) if write else send_read(db, operation, file)
        except trustgraph.DatabaseError as error:
            result = Failed("DatabaseError", f"{type(error).__name__}: {error}")
        except Exception as error:
            result = Failed(type(error).__name__, traceback.format_exc())
        reply(result)


if __name__ == "__main__":
    # Progress notices are dropped; a crash is still printed.
    with suppress(EOFError), redirect_stderr(io.StringIO()):
        serve(Path(sys.argv[1]), reads=sys.argv[2] == "reads")
