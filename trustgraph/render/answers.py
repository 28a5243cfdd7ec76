"""An answer: first a sentence that a person can act on, then the evidence."""

from trustgraph.model.answer import Answer, Stats
from trustgraph.model.findings import Disjoint
from trustgraph.model.network import Link, Ratings
from trustgraph.model.opinion import Opinion
from trustgraph.model.path import TrustPath, route
from trustgraph.model.scale import Scale
from trustgraph.render.caveats import point_to_ask, show_opening
from trustgraph.render.labels import labelled
from trustgraph.render.output import counted, facts, in_topic, line, listing, saved, share, table
from trustgraph.render.reasons import reason
from trustgraph.solvers.registry import ALGORITHMS

OPINION_LEGEND = "what that one path suggests about the target; 0.5 is undecided"

_LONG_NAME = 12


def show_answer(answer: Answer, link: str | None, *, pointer: bool = True) -> None:
    answer = labelled(answer)
    show_opening(sentence(answer), answer.warnings)
    if pointer:
        point_to_ask(answer.network, answer.source, answer.target, answer.query.topic)
    line()
    several = len(answer.paths) > 1
    if several:
        _show_ranking(answer.paths)
        algorithm = ALGORITHMS[answer.algo]
        order = "in the order found" if algorithm.heuristic else f"by {algorithm.aim}"
        line(f"Ranked {order}. Opinion is {OPINION_LEGEND}.", "dim")
        line()
        line("The first, hop by hop:")
    shown = answer.paths[0] if answer.paths else answer.why_not and answer.why_not.nearest_miss
    if shown:
        show_hops(shown)
        line()
    facts((path_facts(shown) if shown else {}) | _context(answer))
    if link:
        first = answer.paths[0].saved_as
        saved(
            link, f"Saved with their ranks, the first as {first}. See them" if several else f"Saved as {first}. See it"
        )


def sentence(answer: Answer) -> str:
    query = answer.query
    between = f"from {answer.source} to {answer.target} within {counted(query.max_hops, 'hop')}"
    why = f" {reason(answer, answer.why_not)}" if answer.why_not else ""
    if answer.paths:
        late = f" Time ran out after {query.timeout:g} s: a better path may exist."
        return _found(answer) + (late if answer.status == "timeout" else "")
    if answer.status == "no_path":
        return f"There is no {'indirect ' if query.indirect else ''}trust path {between}.{why}"
    if answer.status == "infeasible":
        return f"There are trust paths {between}, but none meets the constraints.{why}"
    if answer.status == "timeout":
        return f"Time ran out after {query.timeout:g} s with no path {between}. Raise --timeout, or lower --max-hops."
    return f"{answer.algo} found no path {between}, but one may exist. --algo exact would settle it."


def _found(answer: Answer) -> str:
    # The other algorithms aim at something else, or may miss the best.
    finder = "" if answer.algo in ("exact", "max-trust") else f" that {answer.algo} finds"
    story = path_in_words(answer.paths[0], answer.operator, answer.scale)
    parts = [f"In the best case{finder}, {story}", among_ratings(answer.target, answer.target_ratings, answer.scale)]
    return " ".join(filter(None, [*parts, _other_paths(answer)]))


def _other_paths(answer: Answer) -> str:
    together, count = answer.disjoint, len(answer.paths)
    if together and count > 1:
        negative = sum(path.links[-1].sign < 0 for path in answer.paths)
        ending = f", and {negative:,} of them {'ends' if negative == 1 else 'end'} in a negative rating"
        return f"{count:,} paths were found that share no intermediary{ending if negative else ''}."
    if together and together.depends_on:
        return f"Every path depends on {listing(together.depends_on)}."
    if count < answer.query.places and answer.optimal:
        others = "is no other path" if count == 1 else f"are only {count:,} paths"
        return f"There {others} for this request."
    return ""


def path_in_words(path: TrustPath, operator: str, scale: Scale) -> str:
    """Who leads to whom, and how the last of them rates the target. One path is no ground to grade anyone."""
    source, *between, target = path.nodes
    rating = _rating_in_words(path.links[-1], scale)
    if not between:
        return f"{source} goes by their own experience: {source} gave {target} {rating}."
    said = f"{source} reaches {target} through {listing(between)}. {between[-1]} gave {target} {rating}."
    return f"{said} {_doubts(path, operator)}".rstrip()


def _rating_in_words(link: Link, scale: Scale) -> str:
    value = scale.text(link)
    if scale.form == "signs":
        return f"a {value} rating"
    # A file can give a negative sign beside a high value, and then the sign is the news.
    noun = "a negative rating" if link.sign < 0 <= scale.value(link) else "a rating"
    if scale.form in ("numbers", "trust"):
        return f"{noun} of {value} (on {scale.name or '0..1'})"
    return f'{noun} of "{value}"'


def _doubts(path: TrustPath, operator: str) -> str:
    """What is against the way there. The opposite operator turns advice round for low trust too."""
    referrals = path.links[:-1]
    turns = operator == "opposite" and any(link.opinion.sign < 0 for link in referrals)
    said = [
        f"{link.source} {'distrusts' if link.sign < 0 else 'has little trust in'} {link.target}"
        for link in referrals
        if link.sign < 0 or (turns and link.opinion.sign < 0)
    ]
    if not said:
        return ""
    rule = "an enemy's enemy counts as a friend" if path.sign > 0 else "such advice is taken to mean its opposite"
    return f"On the way, {listing(said)}: {rule}." if turns else f"On the way, {listing(said)}."


def among_ratings(target: str, ratings: Ratings, scale: Scale) -> str:
    """Sets a path's one rating among all of them. Where some are negative, a warning does that."""
    if ratings.negative:
        return ""
    if ratings.positive == 1:
        return f"That is the only rating of {target}."
    spotless = ", and none is negative" if scale.signed else ""
    return f"That is one of {ratings.positive:,} ratings of {target}{spotless}."


def _show_ranking(paths: list[TrustPath]) -> None:
    numeric = ["Trust", "Closeness", "Expertise", "Utility", "Opinion"]
    rows = [
        (
            *(str(rank), route(path.nodes) + (" (distrust)" if any(link.sign < 0 for link in path.links) else "")),
            *map(share, (path.trust, path.intimacy, path.role, path.utility, path.opinion.expectation)),
        )
        for rank, path in enumerate(paths, 1)
    ]
    table(["Rank", "Path", *numeric], rows, ["Rank", *numeric])


def show_hops(path: TrustPath) -> None:
    numeric = ["Hop", "Trust", "Closeness", "Expertise", "Trust so far"]
    rows = [
        (
            *(str(hop), link.source, link.target, link.kind + (", distrust" if link.sign < 0 else "")),
            *(share(link.trust), share(link.intimacy), share(path.roles[hop]) if hop < path.hops else ""),
            share(running["running_trust"]),
        )
        for hop, (link, running) in enumerate(zip(path.links, path.running(), strict=True), 1)
    ]
    headings = ["Hop", "From", "To", "Link", *numeric[1:]]
    # Each hop starts where the last one ended, so long names get the room of both columns.
    shown = [0, *range(2 if max(map(len, path.nodes)) > _LONG_NAME else 1, len(headings))]
    table([headings[column] for column in shown], ([row[column] for column in shown] for row in rows), numeric)


def path_facts(path: TrustPath) -> dict[str, str]:
    return {
        "Path": f"trust {share(path.trust)}, closeness (intimacy) {share(path.intimacy)}, "
        f"expertise (role) {share(path.role)}; utility {share(path.utility)}",
        "Opinion": opinion_in_words(path.opinion),
    }


def opinion_in_words(opinion: Opinion) -> str:
    return (
        f"belief {share(opinion.belief)}, disbelief {share(opinion.disbelief)}, "
        f"uncertainty {share(opinion.uncertainty)}; expectation {share(opinion.expectation)}"
    )


def rated(link: Link) -> str:
    return f"{'negative; ' if link.sign < 0 else ''}trust {share(link.trust)}"


def rating_cell(link: Link) -> str:
    return ("negative, " if link.sign < 0 else "") + share(link.trust)


def tally(ratings: Ratings) -> str:
    return "+{:,} -{:,}".format(*ratings)


def rating_facts(target: str, direct: Link | None, ratings: Ratings) -> dict[str, str]:
    return {
        "Direct rating": rated(direct) if direct else "none",
        "All ratings": f"{ratings.positive:,} positive and {ratings.negative:,} negative for {target}",
    }


def _context(answer: Answer) -> dict[str, str]:
    return {
        **(_together(answer.disjoint) if answer.disjoint else {}),
        **rating_facts(answer.target, answer.direct, answer.target_ratings),
        "Avoided": ", ".join(answer.query.avoid),
        "Algorithm": f"{answer.algo}{_proof(answer)}",
        **network_facts(answer.network, answer.query.topic, answer.stats),
    }


def network_facts(network: str, topic: str | None, stats: Stats) -> dict[str, str]:
    pulled = f"pulled {counted(stats.links, 'link')} in {stats.pull_ms:.0f} ms"
    return {"Network": f"{in_topic(network, topic)}; {pulled}, solved in {stats.solve_ms:.1f} ms"}


def _together(together: Disjoint) -> dict[str, str]:
    vital = "not known, as time ran out" if together.depends_on is None else ", ".join(together.depends_on)
    return {
        "Fused opinion": opinion_in_words(together.fused),
        "Disjoint set": "greedy: each path avoids those above it, so another set may be larger or better",
        "Depends on": vital or "no single intermediary",
    }


def _proof(answer: Answer) -> str:
    algorithm = ALGORITHMS[answer.algo]
    if answer.upper_bound is not None:
        return f": no path has a utility above {share(answer.upper_bound)}"
    if algorithm.heuristic:
        return f": {algorithm.aim}; a heuristic, so a better path may exist" if answer.paths else ""
    return f": {algorithm.aim}{', proved' if answer.optimal else ''}" if answer.status == "found" else ""
