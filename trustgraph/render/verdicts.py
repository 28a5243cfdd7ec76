"""A verdict: one sentence, and then the few witnesses for and against."""

from trustgraph.model import times
from trustgraph.model.assessment import AVOID_FROM, ENOUGH_VOTES, TRUST_BELOW, Assessment, Judgement, Verdict, Witness
from trustgraph.model.path import route
from trustgraph.render import answers
from trustgraph.render.caveats import show_opening
from trustgraph.render.labels import labelled
from trustgraph.render.output import counted, facts, line, saved, table

_LONGEST_PATH_SHOWN = 10


def show_assessment(assessment: Assessment, link: str | None) -> None:
    assessment = labelled(assessment)
    show_opening(sentence(assessment), assessment.warnings)
    line()
    show_witnesses(assessment)
    facts(context(assessment) | answers.network_facts(assessment.network, assessment.request.topic, assessment.stats))
    saved(link, f"Saved as {assessment.saved_as}. See it")


def sentence(verdict: Verdict) -> str:
    if isinstance(verdict, Assessment) and verdict.verdict == "unknown":
        return f"Unknown: {_why_unknown(verdict)}."
    good, bad = verdict.heard
    basis = counted(good, "good rating") if good else counted(bad, "bad rating")
    if good and bad:
        basis += f" and {bad:,} bad"
    return (
        f"{verdict.verdict.title()}: the risk that {verdict.source} would rate {verdict.target} badly is "
        f"{risk_in_words(verdict.judgement)}, going by {basis}{_because(verdict.judgement)}."
    )


def _because(judgement: Judgement) -> str:
    """Where the risk alone would suggest another word. Little evidence has a warning of its own."""
    risk = judgement.risk or 0.0
    if judgement.verdict != "caution" or max(judgement.votes_for, judgement.votes_against) <= ENOUGH_VOTES:
        return ""
    if risk < TRUST_BELOW:
        return ", but there are too many bad ratings for trust"
    if risk >= AVOID_FROM:
        return ", but not enough of the evidence is bad to say avoid"
    return ""


def _why_unknown(assessment: Assessment) -> str:
    source, target, direct = assessment.source, assessment.target, assessment.direct
    if assessment.status == "timeout":
        return f"time ran out after {assessment.request.timeout:g} s, so raise --timeout"
    if sum(assessment.target_ratings) == bool(direct):
        return f"nobody but {source} has rated {target}" if direct else f"nobody has rated {target}"
    if not assessment.trusts_anyone:
        return f"{source} trusts nobody's advice yet, so no rating of {target} can count"
    said = f"{source}'s trust reaches nobody who has rated {target} well or badly"
    return f"{said}, except perhaps through those who are avoided" if assessment.request.avoid else said


def risk_in_words(judgement: Judgement) -> str:
    """In whole percent, but never rounded across the limit of a verdict, or to a certainty."""
    if (risk := judgement.risk) is None:
        return "unknown"
    whole = round(risk * 100)
    for limit in (TRUST_BELOW, AVOID_FROM):
        if risk < limit and whole == round(limit * 100):
            whole -= 1
    if not 1 <= whole <= 99:
        return "under 1%" if whole < 1 else "over 99%"
    return f"{whole}%" if judgement.calibrated else f"about {whole}%"


def show_witnesses(verdict: Verdict) -> None:
    if verdict.witnesses:
        headings, *rows = witness_table(verdict)
        table(headings, rows, [headings[2], "Votes"])
        if more := not_listed(verdict):
            line(more, "dim")
        line()


def witness_table(verdict: Verdict) -> list[list[str]]:
    """The headings, and a row for each witness; or nothing."""
    witnesses, scale = verdict.witnesses, verdict.scale
    columns = {
        "Side": [str(each.side) for each in witnesses],
        "Witness": [each.name for each in witnesses],
        f"Rating ({scale.name})" if scale.name else "Rating": [scale.text(each.rating) for each in witnesses],
        "Date": list(map(date, witnesses)),
        "Votes": [f"{each.votes:.2f}".removesuffix("0") for each in witnesses],
        "Path": [_path(each.path) for each in witnesses],
    }
    filled = ([heading, *cells] for heading, cells in columns.items() if any(cells))
    return list(map(list, zip(*filled, strict=True)))


def date(witness: Witness) -> str:
    return "" if witness.rating.time is None else times.day(witness.rating.time)


def not_listed(verdict: Verdict) -> str:
    listed = [str(each.side) for each in verdict.witnesses]
    more = {side: count - listed.count(side) for side, count in zip(("for", "against"), verdict.heard, strict=True)}
    said = " and ".join(f"{count:,} more {side}" for side, count in more.items() if count)
    return f"Not shown: {said}." if said else ""


def _path(names: list[str]) -> str:
    if len(names) <= _LONGEST_PATH_SHOWN:
        return route(names)
    return route([*names[:3], f"({len(names) - 6:,} others)", *names[-3:]])


def evidence_in_words(judgement: Judgement) -> str:
    votes = "vote" if judgement.evidence == 1 else "votes"
    return (
        f"{judgement.evidence:g} independent {votes}: {judgement.votes_for:g} for and {judgement.votes_against:g} "
        "against. Witnesses behind one link share its votes."
    )


def context(assessment: Assessment) -> dict[str, str]:
    total, heard, calibration = sum(assessment.target_ratings), sum(assessment.heard), assessment.calibration
    entries = {}
    if heard:
        entries["Evidence"] = evidence_in_words(assessment.judgement)
    if heard < total and assessment.status != "timeout":
        entries["Ratings"] = (
            f"{heard:,} of {total:,} counted. The rest are out of reach, behind distrust, neutral, or past capacity."
        )
    if assessment.verdict == "unknown" and assessment.risk is not None:
        entries["Risk"] = f"{risk_in_words(assessment.judgement)}, going only by how such deals went in the past"
    if assessment.direct and assessment.request.indirect:
        entries["Left out"] = f"{assessment.source}'s own rating, {assessment.scale.text(assessment.direct)}"
    if assessment.request.avoid:
        entries["Avoided"] = ", ".join(assessment.request.avoid)
    if assessment.calibrated:
        entries["Calibrated"] = f"on {calibration.examples:,} past ratings"
    if assessment.now is not None:
        entries["As of"] = times.day(assessment.now)
    return entries
