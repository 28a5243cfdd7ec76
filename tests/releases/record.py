"""Writes a record. scripts/record_release.py runs this, with a release's code first on the path.

home.tar.xz     TRUSTGRAPH_HOME, with Neo4j stopped
exports/        each network as CSV, Parquet and GraphML
inputs/         the files that the questions read
networks.json   each network's participants and links
reading.jsonl   questions that change nothing, with their answers
writing.jsonl   questions that edit, replace and drop what is in the archive, with their answers
surface.json    Python names, commands and routes
"""

import json
import os
import sys
import tarfile
from pathlib import Path
from unittest.mock import patch

import trustgraph
from tests.releases import questions, scenario, surface
from tests.releases.answers import VARYING, WRITE_TIMES, blanked
from tests.releases.client import connected, content, run_command

PASSWORD = "not-a-real-password"


def main(code, record):
    assert Path(trustgraph.__file__).is_relative_to(code), f"{trustgraph.__file__} is not the release's code"
    for folder in ("inputs", "exports"):
        (record / folder).mkdir(parents=True)
    for name, text in scenario.FILES.items():
        for file in (Path(name), record / "inputs" / name):
            file.write_bytes(text.encode())
    try:
        with patch("secrets.token_hex", return_value=PASSWORD):
            assert run_command("db env")["json"]["NEO4J_PASSWORD"] == PASSWORD
        with connected() as client:
            scenario.store(client)
        run_command("db stop")
        _archive(Path(os.environ["TRUSTGRAPH_HOME"]), record / "home.tar.xz")
        with connected() as client:
            _write_networks(client.db, record)
            _write_surface(client, record / "surface.json")
            _write_answers(client, questions.reading(client.db), VARYING, record / "reading.jsonl")
            _write_answers(client, questions.writing(client.db), VARYING | WRITE_TIMES, record / "writing.jsonl")
    finally:
        run_command("db stop")


def _archive(home, file):
    """Leaves out the logs, and the settings, which are written at every start. Both describe this machine."""

    def anonymous(member):
        return member.replace(uid=0, gid=0, uname="", gname="", mtime=0, deep=False)

    state = home / "neo4j" / "server.json"
    # With no ports to prefer, two test runs on one machine do not compete for the same ones.
    state.write_text(json.dumps(json.loads(state.read_text()) | {"bolt_port": 0, "http_port": 0, "pid": 0}))
    with tarfile.open(file, "w:xz") as archive:
        for name in ("neo4j/data", "neo4j/password", "neo4j/server.json"):
            archive.add(home / name, name, filter=anonymous)


def _write_networks(db, record):
    networks = {info.network: content(db.network(info.network)) for info in db.networks()}
    _write_json(record / "networks.json", networks)
    for name in networks:
        for extension in ("csv", "parquet", "graphml"):
            # The first word is a file name on every system.
            db.export(record / "exports" / f"{name.split()[0]}.{extension}", network=name)


def _write_surface(client, file):
    routes = surface.of_routes(client.route("GET /openapi.json")["json"])
    _write_json(file, {"python": surface.of_python(), "commands": surface.of_commands(), "routes": routes}, depth=2)


def _write_answers(client, asked, varying, file):
    with file.open("w", encoding="utf-8", newline="\n") as stream:
        # Listed first, since they name what is stored before any of them changes it.
        for kind, question in list(asked):
            answer = blanked(client.ask(kind, question), varying)
            entry = {"kind": kind, "question": question, "answer": answer}
            print(json.dumps(entry, ensure_ascii=False, separators=(",", ":")), file=stream)


def _write_json(file, value, depth=3):
    """With a line for each value that is so many levels deep."""

    def text(value, level):
        if level == depth:
            return json.dumps(value, ensure_ascii=False)
        lines = (f"{' ' * (level + 1)}{json.dumps(key)}: {text(each, level + 1)}" for key, each in value.items())
        return "{\n" + ",\n".join(lines) + "\n" + " " * level + "}"

    file.write_bytes(f"{text(value, 0)}\n".encode())


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
