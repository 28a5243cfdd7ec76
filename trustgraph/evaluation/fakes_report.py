"""The tables and the plot of the test under fake accounts."""

from itertools import product

import pandas as pd

from trustgraph.evaluation import risks
from trustgraph.evaluation.attacks import PLACES
from trustgraph.evaluation.common import Plot, Report
from trustgraph.evaluation.registry import Settings
from trustgraph.model.assessment import ASK
from trustgraph.model.evaluation import Findings

_CASE = ["attack", "predictor", "place", "shape", "duped_links", "fakes"]


def report(rows: pd.DataFrame, _settings: Settings) -> Report:
    rows = rows.reindex(columns=list(dict.fromkeys([*rows, *_CASE, "before"])))
    # No evidence is undecided, or for a share, none at all.
    nothing = rows.predictor.map(lambda name: 1.0 if risks.is_share(name) else 0.5)
    rows = rows.assign(before=rows.before.astype(float).fillna(nothing), risk=rows.risk.astype(float).fillna(nothing))
    rows = rows.assign(duped_links=rows.duped_links.fillna(0).astype(int), fakes=rows.fakes.fillna(0).astype(int))
    findings = [Findings("verdicts", _VERDICTS, _verdicts(rows[(rows.predictor == ASK) & (rows.test != "poisoning")]))]
    cases = _moves(rows[rows.test == "attack"], _CASE)
    if cases.empty:
        return Report(findings, [], "learned was left out, as there is too little to learn from.")

    few, many = cases.fakes.min(), cases.fakes.max()
    by_place = cases[cases.fakes == many].groupby(["attack", "predictor", "place", "duped_links"], sort=False)
    worst = by_place.move.max().reset_index()
    findings.append(Findings("fakes", _MOVES.format(many=many, few=few), _by_duped_links(worst, cases, few, many)))
    if len(poisoned := rows[rows.test == "poisoning"]):
        findings.append(Findings("poisoning", _POISONING, _moves(poisoned, ["member", "predictor", "duped_links"])))

    comparable = worst[~worst.predictor.map(risks.is_share)]
    if comparable.empty:
        return Report(findings, [], "A share is always tiny, and so are its moves.")
    single = comparable[comparable.duped_links == 1].groupby("predictor").move.max().sort_values()
    said = ", ".join(f"{name} {move:.3f}" for name, move in single.items())
    return Report(findings, [_plot(comparable)], f"With one duped link, fakes move the median risk by at most: {said}.")


def _verdicts(rows: pd.DataFrame) -> pd.DataFrame:
    words = rows.groupby(["member", "duped_links"]).verdict
    shares = words.value_counts(normalize=True).unstack().reindex(columns=["trust", "caution", "avoid"]).fillna(0)
    pairs = rows.drop_duplicates(["duped_links", "source", "target"]).groupby(["member", "duped_links"]).size()
    return shares.assign(pairs=pairs).reset_index()


def _moves(rows: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """The median risk before and after, and the distance between the two."""
    table = rows.groupby(by, sort=False)[["before", "risk"]].median().rename(columns={"risk": "after"})
    return table.assign(move=abs(table.after - table.before)).reset_index()


def _by_duped_links(worst: pd.DataFrame, cases: pd.DataFrame, few: int, many: int) -> pd.DataFrame:
    table = worst.pivot_table("move", ["attack", "predictor"], ["duped_links", "place"], sort=False)
    order = [each for each in product(sorted(set(worst.duped_links)), PLACES) if each in table]
    table = table[order].set_axis([f"{links} {place}" for links, place in order], axis="columns")
    one = cases[cases.duped_links == 1].pivot_table("move", _CASE[:4], "fakes")
    table["many less few"] = (one[many] - one[few]).groupby(["attack", "predictor"]).max().clip(lower=0)
    return table.reset_index()


def _plot(worst: pd.DataFrame) -> Plot:
    table = worst.pivot_table("move", ["attack", "predictor", "duped_links"], "place", sort=False)
    labels = {place: f"move when the duped are: {place}" for place in PLACES if place in table}
    table = table.rename(columns=labels).reset_index()
    title = "How far fakes move the median risk"
    return Plot("fakes", title, table, "duped_links", list(labels.values()), "predictor", "attack")


_VERDICTS = (
    "The verdicts of ask, from askers who reach the member: with no fakes, and over all attacks with so many duped "
    "links. A scammer has five or more ratings, mostly bad; a spotless member has ten or more, none bad."
)
_MOVES = (
    "How far {many} fakes move the median risk, in the worst of a star, a chain and a clique. A heading gives the "
    "number of duped links, and who was duped: the asker, their contacts (near), or members 3 or 4 links away (far). "
    "The last column is how much further they move it than {few} fakes do, behind one link. The risk of a metric is 1 "
    "less its score, and that of path 1 less the best path's expectation. The shares of appleseed and eigentrust are "
    "always tiny, so their moves are too; rows.csv has them in full."
)
_POISONING = (
    "Fakes add as many ratings as the network has, each the opposite of the truth. ask and learned are fitted to that, "
    "and then asked about the real network."
)
