"""Neo4j Browser, in a real Chromium. TRUSTGRAPH_SCREENSHOT=docs/browser.png makes the README's picture again."""

import os
from dataclasses import replace
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from trustgraph import locations

QUERIES = sorted((locations.shipped("cypher") / "browser").glob("*.cypher"))


@pytest.fixture
def page(db, chromium):
    host, page = urlsplit(db.choice.server.uri).hostname, chromium.new_page(viewport={"width": 1100, "height": 640})
    page.route(lambda url: urlsplit(url).hostname != host, lambda route: route.abort())
    page.set_default_timeout(60_000)
    return page


def test_the_link_opens_browser_and_draws_the_saved_path(db, example, page):
    db.load(replace(db.network(example), labels={"E": "Eve"}))
    path_id = db.query("A", "M", network=example).paths[0].saved_as
    page.goto(db.browser_link(path_id))
    page.get_by_test_id("password").fill(db.choice.server.password)
    page.get_by_test_id("connect").click()
    page.get_by_text("You are connected as user").wait_for()

    page.get_by_test_id("navigationSettings").click()
    page.get_by_text("Connect result nodes").click()
    page.get_by_test_id("navigationSettings").click()
    page.get_by_test_id("editor-Run").click()

    expect(page.locator("svg g.node")).to_have_count(4, timeout=60_000)
    assert sorted(map(str.strip, page.locator("svg g.node").all_text_contents())) == ["A", "E", "F", "M"]
    expect(page.locator("svg g.relationship")).to_have_count(3)

    # Dropping the style sheet on the page, as the docs say to, puts each link's trust on it, and any label on a node.
    sheet = (locations.shipped("cypher") / "browser" / "style.grass").read_text()
    dropped = page.evaluate_handle(
        "text => { const data = new DataTransfer(); data.items.add(new File([text], 'style.grass')); return data }",
        sheet,
    )
    page.get_by_test_id("main").dispatch_event("drop", {"dataTransfer": dropped})
    page.get_by_test_id("frame").filter(has_text="node.Participant").get_by_title("Close").click()
    page.get_by_test_id("rerunFrameButton").first.click()
    expect(page.locator("svg g.relationship", has_text="0.90")).to_have_count(1, timeout=20_000)
    expect(page.locator("svg g.node", has_text="Eve")).to_have_count(1)
    if file := os.environ.get("TRUSTGRAPH_SCREENSHOT"):
        page.wait_for_timeout(3000)
        page.screenshot(path=file)


@pytest.mark.parametrize("file", QUERIES, ids=lambda file: file.stem)
def test_each_query_for_people_finds_something(db, example, cypher, file):
    path_id = db.query("A", "M", network=example).paths[0].saved_as
    assert cypher(file.read_text(), network=example, name="M", path_id=path_id)
