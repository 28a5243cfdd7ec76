"""An explanation: the score, the links, and what each does to it."""

from trustgraph.explainers.registry import METHODS
from trustgraph.metrics.registry import METRICS
from trustgraph.model.explanation import Contribution, Explanation, ExplanationSummary
from trustgraph.render import inferences
from trustgraph.render.caveats import point_to_ask, show_opening
from trustgraph.render.labels import labelled
from trustgraph.render.output import counted, facts, line, saved, share, signed, table

_FAR_OFF = 0.1


def show_explanation(explanation: Explanation, link: str | None) -> None:
    explanation = labelled(explanation)
    show_opening(sentence(explanation), explanation.warnings)
    point_to_ask(explanation.network, explanation.source, explanation.target, explanation.full.inquiry.topic)
    line()
    own = {}
    if explanation.links:
        show_links(explanation)
        line()
        own = score_facts(explanation) | {"Method": f"{explanation.method}: {METHODS[explanation.method].aim}"}
    facts(own | {label: value for label, value in inferences.context(explanation.full).items() if label != "Opinion"})
    saved(link, f"Saved as {explanation.saved_as}. See it")


def sentence(explanation: Explanation) -> str:
    full = explanation.full
    late = explanation.cut_short == "timeout" and full.cut_short != "timeout"
    parts = [inferences.sentence(full), _alone(explanation) if explanation.links else ""]
    if full.score is not None and not explanation.links and not late:
        parts.append("No path within the hop limit carries it, so there are no links to show.")
    if METRICS[full.metric].shares:
        if (explanation.difference or 0) > 0:
            parts.append("That is more, as few others are there to get a share.")
    elif abs(explanation.difference or 0) > _FAR_OFF:
        remedy = "a larger --top" if explanation.method == "witnesses" else "--method witnesses"
        parts.append(f"That is far from the full score, so they are not typical: try {remedy}.")
    if late:
        parts.append(f"Time ran out after {full.inquiry.timeout:g} s: better links may exist.")
    return " ".join(filter(None, parts))


def in_short(summary: ExplanationSummary) -> str:
    """For a saved explanation."""
    between = f"From {summary.source} to {summary.target}"
    return f"{between}, {summary.metric} gives {score(summary.full_score)}. {_alone(summary)}"


def _alone(summary: ExplanationSummary) -> str:
    these = "This link alone gives" if len(summary.links) == 1 else f"These {len(summary.links):,} links alone give"
    return f"{these} {score(summary.score)}."


def show_links(summary: ExplanationSummary) -> None:
    numeric = ["Trust", "Without it", "Effect"]
    table(["From", "To", "Link", *numeric], (_cells(each, summary) for each in summary.links), numeric)
    line("Without it: the score of the other links. Effect: how far this one raises (+) or lowers (-) that.", "dim")


def _cells(each: Contribution, summary: ExplanationSummary) -> list[str]:
    link = each.link
    unknown = "not known" if summary.cut_short == "timeout" else "no evidence"
    without = unknown if each.score_without is None else share(each.score_without)
    kind = link.kind + (", distrust" if link.sign < 0 else "")
    return [link.source, link.target, kind, share(link.trust), without, signed(each.effect)]


def score(value: float | None) -> str:
    return "no evidence" if value is None else share(value)


def score_facts(summary: ExplanationSummary) -> dict[str, str]:
    difference = "" if summary.difference is None else f"; difference {signed(summary.difference)}"
    entries = {"Score": f"{score(summary.score)} on these links, {score(summary.full_score)} on all{difference}"}
    if summary.distrust_left_out:
        left_out = f"{counted(summary.distrust_left_out, 'negative rating')}"
        if isinstance(summary, Explanation):
            shown = sum(each.link.kind == "functional" and each.link.sign > 0 for each in summary.links)
            left_out = f"{max(summary.full.heard.positive - shown, 0):,} positive and {left_out}"
        entries["Not shown"] = f"{left_out} in the full score"
    return entries
