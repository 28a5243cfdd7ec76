"""What a picture of a result shows."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from trustgraph.model.answer import Answer
from trustgraph.model.assessment import Assessment, VerdictName
from trustgraph.model.comparison import Comparison
from trustgraph.model.explanation import Explanation
from trustgraph.model.inference import Inference
from trustgraph.model.network import Link
from trustgraph.model.path import TrustPath
from trustgraph.render import answers, explanations, verdicts
from trustgraph.render.caveats import warning_lines
from trustgraph.render.labels import labelled
from trustgraph.render.output import in_topic, share

Drawable = Answer | Assessment | Comparison | Explanation

_PATHS_NUMBERED = 12


class Stroke(NamedTuple):
    link: Link
    remark: str = ""
    """Goes under its value."""
    faint: bool = False
    said: str | None = None
    """In place of its trust."""
    against: bool = False
    """Whether it is drawn as negative, whatever its sign."""


class Badge(NamedTuple):
    """A verdict, shown on the target."""

    word: VerdictName
    lines: Sequence[str]
    gateways: Sequence[str]


class Scene(NamedTuple):
    source: str
    target: str
    title: str
    strokes: list[Stroke]
    notes: list[str]
    warnings: Sequence[str] = ()
    """They go with the title."""
    badge: Badge | None = None


def scene_of(result: Drawable) -> Scene:
    result = labelled(result)
    if isinstance(result, Assessment):
        return _assessment(result)
    if isinstance(result, Explanation):
        return _explanation(result)
    if isinstance(result, Comparison):
        return _comparison(result)
    if isinstance(result, Answer):
        return _answer(result)
    raise TypeError(f"This draws an Assessment, Answer, Comparison or Explanation, not {type(result).__name__}.")


def _assessment(assessment: Assessment) -> Scene:
    """The ratings stand out, and the referrals that lead to them have no labels."""
    strokes = [Stroke(link, faint=True, said="") for link in assessment.links() if link.kind == "referral"]
    strokes += [
        Stroke(each.rating, verdicts.date(each), said=assessment.scale.text(each.rating), against=each.side != "for")
        for each in assessment.witnesses
    ]
    notes = [verdicts.not_listed(assessment)]
    notes += [f"{label}: {value.rstrip('.')}." for label, value in verdicts.context(assessment).items()]
    scale = f" Ratings are on {assessment.scale.name}." if assessment.scale.name else ""
    notes.append(f"Network: {in_topic(assessment.network, assessment.request.topic)}.{scale}")
    good, bad = assessment.heard
    said = [f"risk {verdicts.risk_in_words(assessment.judgement)}", f"{good:,} for, {bad:,} against"]
    return Scene(
        *(assessment.source, assessment.target, verdicts.sentence(assessment), strokes, list(filter(None, notes))),
        warnings=warning_lines(assessment.warnings),
        badge=Badge(assessment.verdict, said if good or bad else [], [each.name for each in assessment.gateways]),
    )


def _answer(answer: Answer) -> Scene:
    paths, notes = answer.paths, []
    if not paths and answer.why_not and answer.why_not.nearest_miss:
        strokes = [Stroke(link, faint=True) for link in answer.why_not.nearest_miss.links]
    else:
        strokes = _strokes(paths)
    if len(paths) > _PATHS_NUMBERED:
        notes.append(f"The first of {len(paths):,} paths is dark: {_values(paths[0])}.")
    else:
        notes += [f"{_mark([rank]) if paths[1:] else 'Path'}: {_values(path)}" for rank, path in enumerate(paths, 1)]
    notes += _context(answer, answer.algo)
    return Scene(answer.source, answer.target, answers.sentence(answer), strokes, notes, warning_lines(answer.warnings))


def _comparison(comparison: Comparison) -> Scene:
    exact, choosers = comparison.exact, defaultdict(list)
    for entry in comparison.results:
        choosers[entry.path and entry.path.links].append(entry)
    failed, paths, notes = choosers.pop(None, []), [], []
    for rank, entries in enumerate(choosers.values(), 1):
        first, algos = entries[0], ", ".join(entry.answer.algo for entry in entries)
        assert first.path
        paths.append(first.path)
        flaw = ", but through distrust" if first.path.follows_distrust else ", but breaks a constraint"
        standing = ", the optimum" if first.gap == 0 else "" if first.feasible else flaw
        notes.append(f"{_mark([rank])}: utility {share(first.path.utility)}{standing}; {algos}")
    notes += [f"No path: {', '.join(entry.answer.algo for entry in failed)}"] if failed else []
    notes += _context(exact, "")
    warnings = warning_lines(comparison.warnings)
    return Scene(exact.source, exact.target, answers.sentence(exact), _strokes(paths), notes, warnings)


def _explanation(explanation: Explanation) -> Scene:
    def remark(without: float | None, effect: float | None) -> str:
        if without is None and explanation.score is not None and explanation.cut_short != "timeout":
            return "(vital)"
        return f"({effect:+.3f})" if effect and round(effect, 3) else ""

    strokes = [Stroke(each.link, remark(each.score_without, each.effect)) for each in explanation.links]
    notes = []
    if strokes:
        moved = any(each.remark for each in strokes)
        key = "In brackets: how far a link raises (+) or lowers (-) the score of these links, if it does."
        notes.append(key if moved else "Without any one of these links, their score would be the same.")
        notes += (
            ["Vital: without it there is no evidence."] if any(each.remark == "(vital)" for each in strokes) else []
        )
        notes += [f"{label}: {value}." for label, value in explanations.score_facts(explanation).items()]
    notes += _context(explanation.full, explanation.method)
    title, warnings = explanations.sentence(explanation), warning_lines(explanation.warnings)
    return Scene(explanation.source, explanation.target, title, strokes, notes, warnings)


def _strokes(paths: Sequence[TrustPath]) -> list[Stroke]:
    """Each link once, with the numbers of its paths. Those beside the first path are faint."""
    ranks: dict[Link, list[int]] = defaultdict(list)
    for rank, path in enumerate(paths, 1):
        for link in path.links:
            ranks[link].append(rank)
    numbered = 1 < len(paths) <= _PATHS_NUMBERED
    return [Stroke(link, _mark(each) * numbered, faint=each[0] > 1) for link, each in ranks.items()]


def _mark(ranks: list[int]) -> str:
    return "#" + ",".join(map(str, ranks))


def _values(path: TrustPath) -> str:
    values = {"trust": path.trust, "closeness": path.intimacy, "expertise": path.role, "utility": path.utility}
    return ", ".join(f"{name} {share(value)}" for name, value in values.items())


def _context(result: Answer | Inference, method: str) -> list[str]:
    facts = answers.rating_facts(result.target, result.direct, result.target_ratings)
    topic = (result.query if isinstance(result, Answer) else result.inquiry).topic
    parts = facts, {"Network": in_topic(result.network, topic), "Method": method}
    return [" ".join(f"{label}: {value}." for label, value in each.items() if value) for each in parts]
