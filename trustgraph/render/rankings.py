"""Whom to trust most."""

from collections import defaultdict

from trustgraph.metrics.registry import METRICS
from trustgraph.model.assessment import ASK
from trustgraph.model.caveats import Caveat
from trustgraph.model.path import route
from trustgraph.model.ranking import BY_PATH, Ranked, Ranking
from trustgraph.render import answers, verdicts
from trustgraph.render.caveats import show_opening
from trustgraph.render.labels import labelled
from trustgraph.render.output import counted, facts, line, share, table

_BY_PATH = "the utility of the best path that meets the constraints; the best case, so for a decision use --metric ask"
_UNRANKED = {
    "no_evidence": "No evidence on",
    "no_path": "No path to",
    "timeout": "Out of time",
    "rated": "Rated already",
    "source": "Is the source",
    "avoided": "Avoided",
}
_NAMES_SHOWN = 20


def show_ranking(ranking: Ranking) -> None:
    ranking = labelled(ranking)
    show_opening(sentence(ranking), ranking.ranking[0].warnings if ranking.ranking else [])
    line()
    if ranking.ranking:
        numeric = ["Rank", "Score", "Risk", "Own", "Ratings"]
        scores = ["Verdict", "Risk"] if ranking.metric == ASK else ["Score"]
        table(["Rank", "Name", *scores, "Own", "Ratings", "Path", "Warnings"], map(_cells, ranking.ranking), numeric)
        line(
            f"Own is {ranking.source}'s own rating. Ratings: all that the candidate got, positive and negative.", "dim"
        )
        line()
    unranked = defaultdict(list)
    for each in ranking.unranked:
        if each.status in _UNRANKED:
            unranked[_UNRANKED[each.status]].append(each.name)
    facts(
        {label: _some(names, ", ") for label, names in unranked.items()}
        | _basis(ranking)
        | answers.network_facts(ranking.network, ranking.topic, ranking.stats)
    )
    for warning in warnings(ranking):
        line(warning, "yellow")


def _basis(ranking: Ranking) -> dict[str, str]:
    if ranking.metric == ASK:
        return {"Risk": f"that {ranking.source} would rate them badly, as `trustgraph ask` gives it"}
    return {"Score": _BY_PATH if ranking.metric == BY_PATH else f"{ranking.metric}: {METRICS[ranking.metric].aim}"}


def sentence(ranking: Ranking) -> str:
    candidates = counted(ranking.candidates, "candidate")
    if not ranking.ranking:
        if ranking.unfinished or not ranking.candidates:
            return "Time ran out before any had a score." if ranking.unfinished else "There is no candidate to rank."
        lacks = "no path that meets the request to" if ranking.metric == BY_PATH else "no evidence about"
        return f"{ranking.source} has {lacks} {'the' if ranking.candidates == 1 else 'any of the'} {candidates}."
    first = ranking.ranking[0]
    if ranking.unfinished:
        candidates = f"the {counted(ranking.candidates - ranking.unfinished, 'candidate')} that there was time for"
    ties = sum(abs(each.score - first.score) <= 1e-9 * first.score for each in ranking.ranking[1:])
    tied = f", tied with the next{'' if ties == 1 else f' {ties:,}'}" if ties else ""
    basis = "in the best case, with a path that scores" if ranking.metric == BY_PATH else f"by {ranking.metric}, with"
    basis = f"{basis} {share(first.score)}"
    if first.judgement:
        basis = f"with the verdict {first.judgement.verdict} and a risk of {verdicts.risk_in_words(first.judgement)}"
    said = f"Of {candidates}, {first.name} comes first for {ranking.source} {basis}{tied}."
    if len(ranking.ranking) < min(
        ranking.candidates - ranking.unfinished, ranking.request["top"] or ranking.candidates
    ):
        said += f" Only {len(ranking.ranking):,} can be ranked."
    if _distrusted(first):
        return f"{said} But there is distrust on that path."
    if first.target_ratings == (1, 0) and not first.direct:
        return f"{said} That rests on one rating."
    return said


def _distrusted(row: Ranked) -> bool:
    return bool(row.path and any(link.sign < 0 for link in row.path.links))


def _cells(row: Ranked) -> list[str]:
    own = answers.rating_cell(row.direct) if row.direct else ""
    lacking = "(out of time)" if row.cut_short == "timeout" else "(none within the hop limit)"
    way = route(row.path.nodes) + (" (distrust)" if _distrusted(row) else "") if row.path else lacking
    scores = [("~" if row.cut_short == "budget" else "") + share(row.score)]
    if row.judgement:
        scores = [row.judgement.verdict, verdicts.risk_in_words(row.judgement)]
    warned = "; ".join(_in_short(each) for each in row.warnings if each.kind != "topics_combined")
    return [str(row.rank), row.name, *scores, own, answers.tally(row.target_ratings), way, warned]


def _in_short(warning: Caveat) -> str:
    if warning.kind == "through_distrusted":
        more = f" and {len(warning.names) - 1:,} more" if warning.names[1:] else ""
        return f"through distrusted {warning.names[0]}{more}"
    if warning.kind in ("one_link", "gateway"):
        return f"mostly through {route(warning.names)}"
    return warning.kind.replace("_", " ")


def warnings(ranking: Ranking) -> list[str]:
    """What makes the ranking incomplete. That must be seen in any format."""
    unread = [each for each in ranking.unranked if each.error]
    said = [_some([f"Line {each.line}: {each.error}" for each in unread], "\n")] if unread else []
    if unread and unread[0].line == 1:
        said.append("The file needs a name on each line. If line 1 is a header, pass --column name=HEADING.")
    if sampled := sum(each.cut_short == "budget" for each in ranking.ranking):
        said.append(f"Cut short (~): {counted(sampled, 'score')} came from a part of the paths, as --budget allows.")
    if untraced := sum(each.cut_short == "timeout" for each in ranking.ranking):
        said.append(f"Cut short: time ran out for the paths of {counted(untraced, 'row')}. Raise --timeout.")
    if ranking.unfinished:
        said.append(f"Cut short: time ran out for {counted(ranking.unfinished, 'candidate')}. Raise --timeout.")
    return said


def _some(items: list[str], separator: str) -> str:
    more = [f"and {len(items) - _NAMES_SHOWN:,} more"] if len(items) > _NAMES_SHOWN else []
    return separator.join(items[:_NAMES_SHOWN] + more)
