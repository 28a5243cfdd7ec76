"""An answer: first a sentence that a person can act on, then the evidence."""

from trustgraph.model.answer import Answer
from trustgraph.model.path import TrustPath
from trustgraph.model.query import MAX_HOPS, Query
from trustgraph.render.output import copyable, counted, facts, line, listing, share, table
from trustgraph.solvers.table import ALGORITHMS

_QUALITIES = {"min_trust": "trust", "min_intimacy": "closeness", "min_role": "expertise"}
_FIRM, _FAINT = 0.7, 0.55


def show_answer(answer: Answer, link: str | None) -> None:
    line(sentence(answer), "bold")
    for path in answer.paths:
        line()
        show_hops(path)
    line()
    facts((path_facts(answer.paths[0]) if answer.paths else {}) | _context(answer))
    if link:
        line()
        line(f"Saved as {answer.paths[0].saved_as}. See it with `trustgraph db browser`, or open:")
        copyable(link)


def sentence(answer: Answer) -> str:
    query = answer.query
    between = f"from {answer.source} to {answer.target} within {counted(query.max_hops, 'hop')}"
    if answer.paths:
        cut_short = f" Time ran out after {query.timeout:g} s: a better path may exist." * (answer.status == "timeout")
        return verdict(answer.paths[0], answer.operator) + _warning(answer) + cut_short
    if answer.status == "no_path":
        more = " Try a higher --max-hops." * (query.max_hops < MAX_HOPS)
        advice = more if sum(answer.target_ratings) else f" Nobody has rated {answer.target}."
        return f"There is no {'indirect ' * query.indirect}trust path {between}.{advice}"
    if answer.status == "infeasible":
        return (
            f"There are trust paths {between}, but none has {_constraints(query)}. Lower a limit, or raise --max-hops."
        )
    if answer.status == "timeout":
        return f"Time ran out after {query.timeout:g} s with no path {between}. Raise --timeout, or lower --max-hops."
    return f"{answer.algo} found no path {between}, but one may exist. --algo exact would settle it."


def verdict(path: TrustPath, operator: str) -> str:
    source, *between, target = path.nodes
    route = f"through {listing(between)}" if between else "from their own experience"
    expectation = path.opinion.expectation
    distrust = [link for link in path.links if link.sign < 0]
    if path.sign > 0 and _ends_in_distrust(path):
        # A file can give a negative sign beside a high trust value, and then the sign is the news.
        stance = "has reason to distrust"
    elif path.sign > 0:
        reason = "good" if expectation >= _FIRM else "some" if expectation >= _FAINT else "only faint"
        stance = f"has {reason} reason to trust"
    elif path.sign < 0:
        # Low trust is not distrust.
        stance = "has reason to distrust" if distrust else "has little reason to trust"
    else:
        stance = "has no more reason to trust than to doubt"
    because = listing([f"{link.source} distrusts {link.target}" for link in distrust]) if distrust and between else ""
    if len(distrust) % 2 == 0 and because and path.sign > 0 and operator == "opposite":
        because += ": an enemy's enemy counts as a friend"
    return f"{source} {stance} {target}, {route}{f' ({because})' if because else ''}."


def _ends_in_distrust(path: TrustPath) -> bool:
    return path.links[-1].sign < 0 and all(link.sign > 0 for link in path.links[:-1])


def _warning(answer: Answer) -> str:
    """The best path is an optimist, so what speaks against it belongs in the first line."""
    path, ratings = answer.paths[0], answer.target_ratings
    if path.sign <= 0 or _ends_in_distrust(path):
        return ""
    if answer.direct and answer.direct.sign < 0 and path.hops > 1:
        return f" But {answer.source}'s own rating of {answer.target} is negative."
    if ratings == (0, 1):
        return f" But the only rating of {answer.target} is negative."
    if ratings.negative >= max(ratings.positive, 1):
        verb = "is" if ratings.negative == 1 else "are"
        return f" But {ratings.negative:,} of the {counted(sum(ratings), 'rating')} of {answer.target} {verb} negative."
    return ""


def _constraints(query: Query) -> str:
    floors = {quality: getattr(query, option) for option, quality in _QUALITIES.items()}
    return listing([f"{quality} of at least {floor:g}" for quality, floor in floors.items() if floor])


def show_hops(path: TrustPath) -> None:
    numeric = ["Hop", "Trust", "Closeness", "Expertise", "Trust so far"]
    rows = [
        (
            *(str(hop), link.source, link.target, link.kind + ", distrust" * (link.sign < 0)),
            *(share(link.trust), share(link.intimacy), share(path.roles[hop]) if hop < path.hops else ""),
            share(running["running_trust"]),
        )
        for hop, (link, running) in enumerate(zip(path.links, path.running(), strict=True), 1)
    ]
    table(["Hop", "From", "To", "Link", *numeric[1:]], rows, numeric)


def path_facts(path: TrustPath) -> dict[str, str]:
    opinion = path.opinion
    return {
        "Path": f"trust {share(path.trust)}, closeness (intimacy) {share(path.intimacy)}, "
        f"expertise (role) {share(path.role)}; utility {share(path.utility)}",
        "Opinion": f"belief {share(opinion.belief)}, disbelief {share(opinion.disbelief)}, "
        f"uncertainty {share(opinion.uncertainty)}; expectation {share(opinion.expectation)}",
    }


def _context(answer: Answer) -> dict[str, str]:
    direct, ratings, stats = answer.direct, answer.target_ratings, answer.stats
    proof = f": {ALGORITHMS[answer.algo].aim}, proved" if answer.optimal else ""
    if answer.upper_bound is not None:
        proof = f": no path has a utility above {share(answer.upper_bound)}"
    return {
        "Direct rating": f"{'distrust, ' * (direct.sign < 0)}trust {share(direct.trust)}" if direct else "none",
        "All ratings": f"{ratings.positive:,} positive and {ratings.negative:,} negative for {answer.target}",
        "Algorithm": f"{answer.algo}{proof}",
        "Network": f"{answer.network}; pulled {counted(stats.links, 'link')} in {stats.pull_ms:.0f} ms, "
        f"solved in {stats.solve_ms:.1f} ms",
    }
