"""The docs say what the code does."""

import doctest
import re
import runpy
import shlex

import pytest

from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_the_command_reference_is_current_and_explains_everything():
    reference = runpy.run_path(str(ROOT / "scripts" / "write_commands.py"))["reference"]()
    assert (ROOT / "docs" / "commands.md").read_text(encoding="utf-8") == reference, "run `make generate`"
    assert not re.findall(r"^\| `.*` \|  \|.*", reference, re.MULTILINE)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere_and_examples_run(page):
    text = page.read_text(encoding="utf-8")
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / file if file else page
        assert target.exists()
        assert not anchor or anchor in anchors(target), f"{file}#{anchor}"
    examples = doctest.DocTestParser().get_doctest(text.replace("```", ""), {}, page.name, str(page), 0)
    assert doctest.DocTestRunner().run(examples).failed == 0


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


def test_the_tutorial_and_the_readme_show_what_their_commands_print(cli, name, data, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = "".join(page.read_text(encoding="utf-8") for page in (ROOT / "docs" / "tutorial.md", PAGES[0]))
    (tmp_path / "deals.csv").write_text(re.search(r"```csv\n(.*?)```", text, re.DOTALL)[1])
    steps = [step for block in re.findall(r"```console\n(.*?)```", text, re.DOTALL) for step in block.split("$ ")[1:]]
    assert len(steps) == 12
    for step in steps:
        command, expected = step.split("\n", 1)
        arguments = shlex.split(command)[1:]
        if arguments[0] == "load":
            arguments += ["--network", f"{name}-{arguments[1].removesuffix('.csv')}"]
        ran = cli(*arguments)
        printed = ran.out.replace(f"{name}-", "")
        assert ran.code == 0, ran.err
        assert doctest.OutputChecker().check_output(expected, printed, doctest.ELLIPSIS), printed
    assert (tmp_path / "verdict.png").read_bytes().startswith(b"\x89PNG")
