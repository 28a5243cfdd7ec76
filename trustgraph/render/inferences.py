"""A score: first a sentence that a person can act on, then the witnesses."""

from trustgraph.metrics.registry import METRICS
from trustgraph.model.inference import Inference, Witness
from trustgraph.model.path import route
from trustgraph.render import answers
from trustgraph.render.caveats import point_to_ask, show_opening
from trustgraph.render.labels import labelled
from trustgraph.render.output import counted, facts, line, share, signed, table
from trustgraph.render.reasons import reason

_MOSTLY_UNCERTAIN = 0.5
_FEW_RATINGS = 2
_DRIVERS = {
    "source_gives": "how the source rates others",
    "target_gets": "how others rate the target",
    "source_gets": "how others rate the source",
    "target_gives": "how the target rates others",
    "reverse": "the target's rating of the source, or the lack of one",
    "fairness_goodness": "the source's fairness and the target's goodness",
    "triads": "those who are linked to both",
    "paths": "paths of two and three hops",
    "like_minded": "ratings from those who rate as the source does",
}


def show_inference(inference: Inference) -> None:
    inference = labelled(inference)
    show_opening(sentence(inference), inference.warnings)
    point_to_ask(inference.network, inference.source, inference.target, inference.inquiry.topic)
    line()
    if inference.witnesses:
        numeric = ["Weight", "Rating"]
        table(["Witness", *numeric, "Path"], map(_cells, inference.witnesses), numeric)
        if (more := sum(inference.heard) - len(inference.witnesses)) > 0:
            line(f"And {more:,} more, with {_percent(1 - sum(each.weight for each in inference.witnesses))}.", "dim")
        line()
    if drivers := inference.drivers:
        rows = [(_DRIVERS[group], signed(effect)) for group, effect in drivers.effects.items() if abs(effect) >= 0.001]
        table(["What drove it", "Effect"], [("a typical pair", share(drivers.typical)), *rows], ["Effect"])
        line()
    facts(context(inference))


def _cells(witness: Witness) -> list[str]:
    through = " (through distrust)" if witness.path.follows_distrust else ""
    return [
        witness.name,
        _percent(witness.weight),
        answers.rating_cell(witness.path.links[-1]),
        route(witness.path.nodes) + through,
    ]


def _percent(weight: float) -> str:
    return "<1%" if 1e-12 < weight < 0.01 else f"{abs(weight):.0%}"


def sentence(inference: Inference) -> str:
    source, target, score = inference.source, inference.target, inference.score
    if score is None:
        if inference.cut_short == "timeout":
            return f"Time ran out after {inference.inquiry.timeout:g} s with no score. Raise --timeout."
        within = f" within {counted(hops, 'hop')}" if (hops := inference.inquiry.max_hops) else ""
        why = f" {reason(inference, inference.why_not)}" if inference.why_not else ""
        return (
            f"{source} has no {'indirect ' if inference.inquiry.indirect else ''}evidence about {target}{within}.{why}"
        )
    if METRICS[inference.metric].learns:
        return _forecast(inference, score)
    verdict = _share(inference, score) if METRICS[inference.metric].shares else _level(inference, score)
    return f"{verdict} {limit(inference)}".rstrip()


def _level(inference: Inference, score: float) -> str:
    """Of a metric whose score is on the scale of a rating. It does not grow with the evidence, so that comes first."""
    scale, opinion = inference.scale, inference.opinion
    # Fusion's score is drawn towards 0.5 where evidence is scarce, so it is no mean of the ratings.
    if scale.name and inference.metric != "fusion":
        meaning = f", a weighted mean rating of {scale.number(score)} (on {scale.name})"
    else:
        meaning = " (on 0..1)"
    said = f"{_evidence(inference)} {inference.metric} gives {share(score)}{meaning}."
    if sum(inference.heard) <= _FEW_RATINGS:
        return f"{said} So few ratings say little." if sum(inference.heard) > 1 else f"{said} One rating says little."
    if opinion and opinion.uncertainty > _MOSTLY_UNCERTAIN:
        return f"{said} That is uncertain, as the paths to these ratings are weak."
    return said


def _evidence(inference: Inference) -> str:
    """How many of the target's ratings count, and their signs."""
    heard, ratings, target = inference.heard, inference.target_ratings, inference.target
    count, total = sum(heard), sum(ratings)
    if total == 1:
        return f"{target} has only one rating."
    if ratings.negative:
        signs = f": {heard.positive:,} positive and {heard.negative:,} negative"
        has = f"{target} has {total:,} ratings."
    else:
        signs = ""
        has = f"{target} has {total:,} ratings{', and none is negative' if inference.scale.signed else ''}."
    if count == total:
        return f"{has} All of them count for {inference.source}{signs}."
    return f"{has} Of those, {count:,} {'counts' if count == 1 else 'count'} for {inference.source}{signs}."


def _forecast(inference: Inference, score: float) -> str:
    source, target = inference.source, inference.target
    premise = (
        f"Leaving aside {source}'s own rating of {target}" if inference.direct else f"Were {source} to rate {target}"
    )
    if inference.drivers and inference.drivers.probability:
        said = f"{premise}, the chance of trust and not distrust is {share(score)}."
    else:
        likeliest = "" if inference.likeliest is None else f"; the likeliest is {inference.likeliest:.3g}"
        said = f"{premise}, the rating to expect is {share(score)}, from 0 for the worst to 1 for the best{likeliest}."
    if not any(inference.heard):
        said += f" Nobody{' else' if inference.direct else ''} has rated {target}, so that is little more than a guess."
    return said


def _share(inference: Inference, score: float) -> str:
    """Of a metric that shares out a fixed amount. Most shares are tiny, so it is the place that tells."""
    source, target, standing = inference.source, inference.target, inference.standing
    if standing is None:
        why = (
            "no positive rating that is heard has any weight"
            if inference.heard.positive
            else "only negative ratings are heard"
        )
        why = "distrust outweighs the trust" if inference.metric == "appleseed" and all(inference.heard) else why
        return f"{target} gets none of {source}'s trust by {inference.metric}: {why}."
    return (
        f"{target} comes {_ordinal(standing.place)} of the {standing.among:,} who get some of {source}'s trust: "
        f"{inference.metric} gives a share of {share(score)}."
    )


def _ordinal(place: int) -> str:
    return f"{place:,}{'th' if place % 100 in (11, 12, 13) else {1: 'st', 2: 'nd', 3: 'rd'}.get(place % 10, 'th')}"


def limit(inference: Inference) -> str:
    """What cut the work short, if anything did."""
    inquiry = inference.inquiry
    if inference.cut_short == "timeout":
        return f"Cut short: time ran out after {inquiry.timeout:g} s, so this is from a part of the evidence."
    if inference.cut_short == "budget":
        margin = "" if inference.margin is None else f", good to ±{share(inference.margin)} (95%)"
        basis = "the best of them" if inference.metric == "fusion" else f"a sample{margin}"
        return f"Cut short: there are more paths than the --budget of {inquiry.budget:,}, so this is from {basis}."
    return ""


def context(inference: Inference) -> dict[str, str]:
    inquiry, heard = inference.inquiry, inference.heard
    variant = f" ({inquiry.strategy})" if inquiry.strategy else ""
    ignored = "; eigentrust ignores the negative" if inference.metric == "eigentrust" and heard.negative > 0 else ""
    return {
        "Opinion": answers.opinion_in_words(inference.opinion) if inference.opinion else "",
        **answers.rating_facts(inference.target, inference.direct, inference.target_ratings),
        "Heard": f"{heard.positive:,} positive and {heard.negative:,} negative of them{ignored}" if any(heard) else "",
        "Avoided": ", ".join(inquiry.avoid),
        "Metric": f"{inference.metric}{variant}: {METRICS[inference.metric].aim}",
        **answers.network_facts(inference.network, inquiry.topic, inference.stats),
    }
