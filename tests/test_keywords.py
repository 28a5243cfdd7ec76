"""Options are declared once, and reach every interface. scripts/typing_examples.py has what mypy must reject."""

import inspect
import json
import os
import pydoc
import runpy
import shutil
import subprocess
import sys

import pandas as pd
import pytest

import trustgraph
from tests.support import ROOT
from trustgraph import Database, InputError, Network
from trustgraph.errors import with_keywords


@pytest.fixture(scope="module")
def network():
    return trustgraph.read("example")


def test_the_generated_keywords_are_current():
    source = runpy.run_path(str(ROOT / "scripts" / "write_keywords.py"))["source"]()
    assert (ROOT / "trustgraph" / "keywords.py").read_text(encoding="utf-8") == source, "run `make generate`"


def test_every_public_function_lists_its_keywords():
    functions = [getattr(trustgraph, name) for name in trustgraph.__all__]
    functions += [method for cls in (Database, Network) for _, method in inspect.getmembers(cls, inspect.isfunction)]
    for function in filter(inspect.isfunction, functions):
        assert "**" not in str(inspect.signature(function)), function
    shown = pydoc.render_doc(Database.query, renderer=pydoc.plaintext)
    assert "max_hops: int = 6" in shown
    assert "max_hops: The most links on a path. From 1 to 20." in shown


@pytest.mark.parametrize(
    ("name", "arguments", "options"),
    [
        ("solve", "AM", {}),
        ("check", "ABM", {}),
        ("compare", "AM", {"algo": "exact"}),
        ("rank", "A", {"metric": "moletrust"}),
        ("batch", [[("A", "M")]], {"workers": 1}),
        ("batch", [[("A", "M")]], {"workers": 1, "metric": "moletrust"}),
    ],
)
def test_giving_the_defaults_that_are_shown_changes_nothing(network, name, arguments, options):
    function = getattr(trustgraph, name)
    parameters = inspect.signature(function).parameters.values()
    defaults = {each.name: each.default for each in parameters if each.kind is each.KEYWORD_ONLY}

    def ask(**given):
        result = function(network, *arguments, **given)
        found = (next(result) if name == "batch" else result).to_dict()
        return {key: value for key, value in found.items() if key not in ("stats", "results")}

    assert ask(**defaults | options) == ask(**options)


def test_a_misspelt_keyword_gets_a_suggestion(network):
    with pytest.raises(InputError, match=r"explain has no keyword link\. Did you mean links"):
        trustgraph.explain(network, "A", "M", link=3)
    with pytest.raises(TypeError, match="Did you mean column"):
        trustgraph.read("example", columns={"trust": 3})


NEW_FIELD = '    min_hops: int = option(1, "The fewest links.", low=1, high=9)\n'
PROBE = """
import inspect, json, typer.main, trustgraph
from trustgraph.cli.app import app
from trustgraph.solvers.registry import algorithm_for
from trustgraph.web.requests import QueryRequest

algorithm_for(trustgraph.Query("a", "b", min_hops=2))
try:
    trustgraph.Query("a", "b", min_hops=10)
except trustgraph.InputError as error:
    print(json.dumps({
        "error": str(error),
        "flags": [each.opts[0] for each in typer.main.get_command(app).commands["query"].params],
        "route": QueryRequest.model_json_schema()["properties"]["min_hops"]["anyOf"][0],
        "default": inspect.signature(trustgraph.Database.query).parameters["min_hops"].default,
    }))
"""


def test_one_new_field_of_a_query_reaches_every_interface(tmp_path):
    for folder in ("trustgraph", "loaders"):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("__pycache__"))
    file = tmp_path / "trustgraph" / "model" / "query.py"
    end = "\n    def __post_init__"
    file.write_text(file.read_text(encoding="utf-8").replace(end, NEW_FIELD + end), encoding="utf-8")

    def run(*arguments):
        environment = os.environ | {"PYTHONPATH": str(tmp_path)}
        return subprocess.check_output([sys.executable, *arguments], cwd=tmp_path, env=environment, text=True)

    found = json.loads(run("-c", PROBE))
    assert found["error"] == "min_hops is 10, outside 1..9."
    assert "--min-hops" in found["flags"]
    assert (found["route"], found["default"]) == ({"type": "integer", "minimum": 1, "maximum": 9}, 1)
    run(ROOT / "scripts" / "write_keywords.py", "keywords.txt")
    assert "    min_hops: int\n" in (tmp_path / "keywords.txt").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("flags", "keywords"),
    [
        ("Leave --from out.", "Leave from_ out."),
        ("Lower --max-hops, or add --scale -10..10.", 'Lower max_hops, or add scale="-10..10".'),
        ("Try --trust 0.8.", "Try trust=0.8."),
        (
            "Only with --attributes random. --metric gives scores.",
            'Only with attributes="random". metric gives scores.',
        ),
        ("As in --column source=1 --column target=2, or not.", 'As in column=["source=1", "target=2"], or not.'),
        ("Add --replace. --indirect is 3.", "Add replace=True. indirect is 3."),
        (
            'No participant "a --top" in x--y. Run `load --replace`.',
            'No participant "a --top" in x--y. Run `load --replace`.',
        ),
    ],
)
def test_python_names_keywords_and_leaves_quoted_text_alone(flags, keywords):
    assert with_keywords(flags) == keywords
    assert (str(InputError(flags)), InputError(flags).message) == (keywords, flags)


def test_a_notebook_shows_the_sentence_the_warnings_and_a_table(network):
    html = trustgraph.solve(network, "A", "M")._repr_html_()
    assert all(part in html for part in ("A reaches M through E and F", "Warning: 1 of the 6", "<td>functional</td>"))
    assert "<table" not in trustgraph.solve(network, "M", "A")._repr_html_()

    odd = Network.from_pandas(pd.DataFrame({"source": ["a", "<b>"], "target": ["<b>", "<i>"]}))
    results = [
        trustgraph.solve(odd, "a", "<i>"),
        trustgraph.ask(odd, "a", "<i>"),
        trustgraph.check(odd, "a", "<b>", "<i>"),
        trustgraph.compare(odd, "a", "<i>", algo="exact"),
        trustgraph.infer(odd, "a", "<i>", metric="moletrust"),
        trustgraph.explain(odd, "a", "<i>", metric="moletrust"),
        trustgraph.rank(odd, "a", metric="moletrust"),
    ]
    for result in results:
        html = result._repr_html_()
        assert "&lt;b&gt;" in html
        assert "<b>" not in html
        assert "<i>" not in html
