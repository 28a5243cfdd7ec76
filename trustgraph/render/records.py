"""Lists of networks, participants and saved paths."""

from collections.abc import Sequence

from trustgraph.model.assessment import Verdict
from trustgraph.model.network import KINDS, Link
from trustgraph.model.path import route
from trustgraph.model.records import NetworkInfo, ParticipantInfo, SavedPath
from trustgraph.model.scale import Scale
from trustgraph.render import explanations, verdicts
from trustgraph.render.answers import path_facts, path_in_words, show_hops
from trustgraph.render.caveats import point_to_ask, show_opening
from trustgraph.render.labels import labelled
from trustgraph.render.output import copyable, counted, facts, in_topic, line, moment, share, table

CONNECT_RESULT_NODES = (
    'In Browser\'s settings, turn off "Connect result nodes", or it also draws every other link among the nodes.'
)

_LINKS_SHOWN = 5


def show_networks(networks: Sequence[NetworkInfo]) -> None:
    if not networks:
        line("No network is loaded yet. Start with `trustgraph load example`.")
        return
    rows = [
        (each.network, f"{each.participants:,}", f"{each.links:,}", moment(each.loaded_at), each.provenance.origin)
        for each in networks
    ]
    table(["Network", "Participants", "Links", "Loaded", "From"], rows, ["Participants", "Links"])


def show_participant(info: ParticipantInfo) -> None:
    info = labelled(info)
    ratings = info.tally(info.received, "functional")
    said = f"{info.name} has {ratings.positive:,} positive and {ratings.negative:,} negative ratings"
    show_opening(f"{said} in {in_topic(info.network, info.topic)}.", info.warnings)
    line()
    entries = {"Expertise (role)": share(info.role)}
    for label, links in (("Links received", info.received), ("Links given", info.given)):
        tallies = {kind: info.tally(links, kind) for kind in KINDS}
        entries[label] = ", ".join(
            f"{sum(each):,} {kind} ({each.negative:,} negative)" for kind, each in tallies.items()
        )
    entries |= {
        "Most trusted by": _some([link for link in info.received if link.sign > 0], "source"),
        "Distrusted by": _some([link for link in reversed(info.received) if link.sign < 0], "source"),
        "Trusts most": _some([link for link in info.given if link.sign > 0], "target"),
        "Distrusts": _some([link for link in reversed(info.given) if link.sign < 0], "target"),
    }
    facts(entries)


def _some(links: list[Link], end: str) -> str:
    trust: dict[str, float] = {}
    for link in links:
        trust.setdefault(getattr(link, end), link.trust)
    shown = [f"{name} ({share(value)})" for name, value in list(trust.items())[:_LINKS_SHOWN]]
    return (", ".join(shown) or "nobody") + (
        f" and {len(trust) - len(shown):,} more" if len(trust) > len(shown) else ""
    )


def show_paths(paths: Sequence[SavedPath]) -> None:
    if not paths:
        line("No path is saved. `trustgraph ask` and `query` save the paths that they find.")
        return
    rows = [
        (each.path_id, in_topic(each.network, each.topic), *_what(each), "stale" if each.stale else "")
        for each in paths
    ]
    table(["Id", "Network", "Path", "Algorithm", "Rank", "Trust", ""], rows, ["Rank", "Trust"])


def _what(saved: SavedPath) -> list[str]:
    saved = labelled(saved)
    if summary := saved.explanation:
        about = f"{summary.source} to {summary.target}, explained in {counted(len(summary.links), 'link')}"
        return [about, f"{summary.method}, {summary.metric}", "", share(summary.full_score or 0)]
    if verdict := saved.verdict:
        risk = verdicts.risk_in_words(verdict.judgement)
        return [f"{verdict.source} to {verdict.target}: {verdict.verdict}, risk {risk}", saved.algo, "", ""]
    return [route(saved.path.nodes), saved.algo, str(saved.rank), share(saved.path.trust)]


def show_saved(saved: SavedPath, link: str, scale: Scale) -> None:
    saved = labelled(saved)
    if saved.stale:
        line(f"This {saved.kind} is stale: {saved.network} has changed since it was saved. Ask again.", "yellow")
    own = _show_verdict(saved.verdict) if saved.verdict else _show_path_or_explanation(saved, scale)
    network = in_topic(saved.network, saved.topic)
    when = f"as {saved.path_id}, {moment(saved.saved_at)}, from revision {saved.revision} of {network}"
    facts(own | {"Saved": when})
    if link:
        line()
        line("See it in Neo4j Browser (`trustgraph db browser` says how to sign in):")
        copyable(link)
        line(CONNECT_RESULT_NODES)


def _show_verdict(verdict: Verdict) -> dict[str, str]:
    """Returns the facts that go under it."""
    show_opening(verdicts.sentence(verdict), verdict.warnings)
    line()
    verdicts.show_witnesses(verdict)
    return {"Evidence": verdicts.evidence_in_words(verdict.judgement)}


def _show_path_or_explanation(saved: SavedPath, scale: Scale) -> dict[str, str]:
    summary = saved.explanation
    if summary:
        line(explanations.in_short(summary), "bold")
    else:
        line(f"On this path, {path_in_words(saved.path, saved.request['operator'], scale)}", "bold")
    point_to_ask(saved.network, saved.path.nodes[0], saved.path.nodes[-1], saved.topic)
    line()
    if summary:
        explanations.show_links(summary)
    else:
        show_hops(saved.path)
    line()
    given = {name: value for name, value in saved.request.items() if value and name not in ("algo", "method")}
    request = ", ".join(f"{name} {value}" for name, value in given.items())
    if summary:
        return explanations.score_facts(summary) | {"Method": f"{saved.algo}; {request}"}
    return path_facts(saved.path) | {"Algorithm": f"{saved.algo}, rank {saved.rank}; {request}"}
