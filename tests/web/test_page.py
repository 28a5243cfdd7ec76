"""The page, in Chromium."""

from dataclasses import replace

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.support import Service
from trustgraph import Network
from trustgraph.solvers.registry import ALGORITHMS

NASTY = "<img src=x onerror=alert(1)>"

expect.set_options(timeout=60_000)


@pytest.fixture
def page(chromium, service):
    page, faults = chromium.new_page(viewport={"width": 1100, "height": 760}), []
    page.on("dialog", lambda dialog: faults.append(dialog.message))
    page.on("pageerror", faults.append)
    page.on("console", lambda message: faults.append(message.text) if "Security Policy" in message.text else None)
    page.on("request", lambda request: None if request.url.startswith(service.url) else faults.append(request.url))
    yield page
    page.close()
    assert faults == []


def test_the_first_view_is_the_verdict(page, service, db, example):
    page.goto(f"{service.url}/?network={example}&source=A&target=M")
    sentence = page.locator("#sentence")
    expect(sentence).to_contain_text("Trust: the risk that A would rate M badly")
    expect(page.locator("#witnesses tr").last).to_have_text("againstK1 good, 7 bad0.2A > B > K > M")
    expect(page.get_by_label("Most hops")).to_be_hidden()
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("link", name="Open in Neo4j Browser")).to_be_visible()
    assert [each.kind for each in db.paths(network=example)] == ["verdict"]
    page.get_by_role("button", name="Avoid B").click()
    expect(page.locator("#witnesses")).not_to_contain_text("K")
    page.get_by_label("the best path").check()
    expect(sentence).to_contain_text("In the best case")
    expect(page.locator("#witnesses tr")).to_have_count(0)


def test_a_name_is_text_in_a_verdict(page, service, db, name):
    db.load(Network.from_pandas(pd.DataFrame({"source": ["a", NASTY], "target": [NASTY, "b"]})), network=name)
    page.set_viewport_size({"width": 360, "height": 700})
    page.goto(f"{service.url}/?network={name}&source=a&target=b")
    expect(page.locator("#witnesses")).to_contain_text(f"a > {NASTY} > b")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    expect(page.locator("img")).to_have_count(0)


def test_labels_are_shown_and_can_be_asked_for(page, service, db, example):
    db.load(replace(db.network(example), labels={"E": NASTY, "M": "Émile"}))
    page.goto(f"{service.url}/?network={example}&source=A&target=F&show=query")
    page.get_by_label("About whom").fill("emi")
    expect(page.locator("#target-names option[value=M]")).to_have_text("Émile [M]")
    page.get_by_label("About whom").fill("émile")
    page.keyboard.press("Enter")
    expect(page.locator("#sentence")).to_contain_text(f"A reaches Émile [M] through {NASTY} [E] and F")
    expect(page.locator("#picture")).to_contain_text("Émile [M]")
    page.get_by_role("button", name=f"Avoid {NASTY} [E]").click()
    expect(page.locator("#sentence")).to_contain_text("through C and D")
    expect(page.get_by_role("button", name=f"Stop avoiding {NASTY} [E]")).to_be_visible()
    assert "avoid=E&" in page.url


def test_a_topic_can_be_chosen(page, service, db, example):
    db.set_link("F", "M", trust=0.1, topic=NASTY, network=example)
    page.goto(f"{service.url}/?network={example}&source=F&target=M&show=query&max_hops=1")
    expect(page.locator("#sentence")).to_contain_text("all were combined")
    page.get_by_label("Topic").select_option(NASTY)
    expect(page.locator("#notes")).to_contain_text(f"topic {NASTY}")
    page.reload()
    expect(page.get_by_label("Topic")).to_have_value(NASTY)
    expect(page.locator("#notes")).to_contain_text(f"topic {NASTY}")
    expect(page.locator("#sentence")).not_to_contain_text("combined")


def test_a_question_is_asked_changed_and_saved_by_keyboard(page, service, db, example):
    page.goto(f"{service.url}/?network={example}&show=query")
    sentence = page.locator("#sentence")
    page.get_by_label("Who is asking").fill("A")
    page.get_by_label("About whom").fill("m")
    expect(page.locator("#target-names option")).to_have_text(["M"])
    page.keyboard.press("Enter")
    expect(sentence).to_have_text(
        'In the best case, A reaches M through E and F. F gave M a rating of "16 good, 2 bad". '
        'Warning: 1 of the 6 ratings of M is negative (a rating of "1 good, 7 bad").'
    )

    page.get_by_role("button", name="Avoid E").press("Enter")
    expect(sentence).to_contain_text("through C and D")
    page.reload()
    expect(sentence).to_contain_text("through C and D")
    page.get_by_role("button", name="Stop avoiding E").press("Enter")
    expect(sentence).to_contain_text("through E and F")

    page.get_by_text("Compare the algorithms").press("Enter")
    expect(page.locator("#compare tbody tr")).to_have_count(len(ALGORITHMS))
    page.get_by_role("button", name="Save").press("Enter")
    expect(page.get_by_role("link", name="Open in Neo4j Browser")).to_be_visible()
    assert page.locator("#browser").get_attribute("href") == db.browser_link(db.paths(network=example)[0].path_id)

    page.get_by_label("Least trust").press("End")
    expect(sentence).to_contain_text("none meets the constraints. The nearest miss is A > C > D > M")
    expect(page.get_by_role("button", name="Save")).to_be_disabled()
    page.get_by_label("a score from all the evidence").check()
    expect(sentence).to_contain_text("certprop gives 0.830")
    page.go_back()
    expect(sentence).to_contain_text("nearest miss")
    page.get_by_label("About whom").fill("nobody")
    page.get_by_label("About whom").press("Enter")
    expect(sentence).to_contain_text('No participant "nobody"')


def test_a_name_is_text_and_the_page_fits_a_phone(page, service, db, name):
    db.load(Network.from_pandas(pd.DataFrame({"source": ["a", NASTY], "target": [NASTY, "b"]})), network=name)
    page.set_viewport_size({"width": 360, "height": 700})
    page.goto(f"{service.url}/?network={name}&source=a&target=b&show=query")
    expect(page.locator("#sentence")).to_contain_text(f"through {NASTY}")
    person = page.get_by_role("button", name=f"Avoid {NASTY}")
    assert " ".join(person.locator("text").all_text_contents()) == NASTY
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    expect(page.locator("#wide")).to_be_hidden()
    page.get_by_role("button", name="Ask").click()
    expect(page.locator("#person-2")).to_be_in_viewport(ratio=0.99)
    person.click()
    expect(page.locator("#sentence")).to_contain_text(f"Every path passes through {NASTY}")
    expect(page.locator("img")).to_have_count(0)


def test_back_undoes_the_moves_of_one_slider_and_no_more(page, service, example):
    page.goto(f"{service.url}/?network={example}&source=A&target=M&show=query")
    sentence = page.locator("#sentence")
    page.get_by_role("button", name="Avoid E").click()
    expect(sentence).to_contain_text("through C and D")
    for key, value in (("ArrowRight", "0.01"), ("End", "1")):
        page.get_by_label("Least trust").press(key)
        page.wait_for_url(f"**min_trust={value}&**")
    expect(sentence).to_contain_text("none meets")
    page.go_back()
    expect(sentence).to_contain_text("through C and D")
    expect(page.get_by_label("Least trust")).to_have_value("0")


def test_a_page_that_is_opened_in_an_outage_recovers_and_lists_later_networks(page, service, db, example):
    page.route("**/api/networks*", lambda route: route.abort(), times=1)
    page.goto(f"{service.url}/?network={example}&source=A&target=M&show=query")
    expect(page.locator("#sentence")).to_contain_text("does not answer")
    expect(page.locator("#sentence")).to_contain_text("through E and F")
    db.load("example", network=f"{example}-later")
    page.evaluate("dispatchEvent(new Event('focus'))")
    page.get_by_label("Network").select_option(f"{example}-later")
    expect(page.locator("#notes")).to_contain_text(f"{example}-later")


def test_only_the_answer_that_was_seen_is_saved(page, service, db, example):
    page.goto(f"{service.url}/?network={example}&source=A&target=M&show=query")
    sentence, save = page.locator("#sentence"), page.get_by_role("button", name="Save")
    expect(sentence).to_contain_text("through E and F")
    db.set_link("F", "M", network=example, kind="functional", trust=0.1)
    save.click()
    expect(page.get_by_role("alert")).to_contain_text("nothing was saved")
    expect(sentence).to_contain_text("through C and D")
    assert db.paths(network=example) == []
    save.click()
    expect(save).to_contain_text("Saved as")
    assert [each.path.nodes for each in db.paths(network=example)] == [list("ACDM")]


def test_a_wrong_token_is_named_and_an_address_needs_no_network(chromium, db, name):
    db.load(Network.from_pandas(pd.DataFrame({"source": [f"{name} a"], "target": ["b"]})), network=name)
    db.load("example", network=f"{name}-later")
    token = "a-token-of-this-test"
    with Service("--token", token) as guarded:
        own = chromium.new_page()
        own.goto(f"{guarded.url}/?source={name} a&target=b&show=query")
        expect(own.locator("#sentence")).to_have_text("Sign in first.")
        for typed, said in ((token.replace("-", "\N{EN DASH}"), "That token is wrong."), (token, "own experience")):
            own.get_by_label("needs its token").fill(typed)
            own.keyboard.press("Enter")
            expect(own.locator("#sentence")).to_contain_text(said)
        own.close()
