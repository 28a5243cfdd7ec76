"""Give every link all its values: those that the file has as they are, the rest derived. See docs/data.md."""

from typing import Protocol

import numpy as np
import pandas as pd

from trustgraph.ingest.columns.statements import OPINION, first_given
from trustgraph.ingest.derive.structure import Pairs, Structure, ends, ranked_pagerank
from trustgraph.model import derivations
from trustgraph.model.network import Floats, Indices, Links, Mask
from trustgraph.model.opinion import from_evidence, from_trust


class Neighbourhood(Protocol):
    """What the rest of the network says about each statement."""

    @property
    def shared_neighbours(self) -> Indices: ...

    def intimacy(self) -> Floats: ...


class Derivation:
    """Completes a network's merged statements, and records how. They have a ``pair`` column, sorted within a kind."""

    def __init__(self, size: int, statements: pd.DataFrame) -> None:
        self._size = size
        self._statements = statements
        self._pairs: Pairs = statements["pair"].to_numpy()
        self._counted = ~np.isnan(first_given(*map(self._given, ("positive", "negative", "count"))))
        self._positive = np.nan_to_num(first_given(self._given("positive"), self._given("count")))
        self._negative = np.nan_to_num(self._given("negative"))
        self.methods: dict[str, str] = {}
        self._sign = self._derive_sign()

    @property
    def contact(self) -> Floats:
        """How much good contact each statement stands for."""
        contact: Floats = np.where(self._counted, self._positive, 1.0) * (self._sign > 0)
        return contact

    def links(self, *, trust_from: str, structure: Neighbourhood | None = None) -> Links:
        """``trust_from`` says how the trust column came about. By default the statements are the whole network."""
        structure = structure or Structure(self._size, self._pairs, self.contact)
        opinion = self._opinion(structure)

        trust, intimacy = self._given("trust"), self._given("intimacy")
        self._record("trust", {trust_from: ~np.isnan(trust), derivations.FROM_OPINION: np.isnan(trust)})
        trust = first_given(trust, opinion[0] + opinion[2] / 2)
        if self._record_gaps("intimacy", intimacy, derivations.FROM_CONTACT):
            intimacy = first_given(intimacy, structure.intimacy())
        belief, disbelief, uncertainty = opinion
        return Links(*ends(self._pairs), trust, intimacy, self._sign, belief, disbelief, uncertainty, self._times())

    def roles(self, role: Floats, titled: Mask) -> Floats:
        """``role`` is NaN where there is none yet."""
        missing = np.isnan(role)
        used = {derivations.GIVEN: ~missing & ~titled, "derived from the job title": titled}
        self._record("role", used | {derivations.FROM_PAGERANK: missing})
        return first_given(role, ranked_pagerank(self._size, self._pairs[self._sign > 0])) if missing.any() else role

    def random(self, seed: int) -> tuple[Links, Floats]:
        """Links and roles with uniform values, as in the experiments of Liu, Wang and Orgun. Signs stay."""
        generator = np.random.default_rng(seed)
        pairs, position = np.unique(self._pairs, return_inverse=True)
        trust, intimacy = generator.random((2, len(pairs)))[:, position]
        self.methods |= dict.fromkeys(("trust", "intimacy", "role"), f"{derivations.RANDOM}, seed {seed}")
        self.methods["opinion"] = derivations.FROM_TRUST
        links = Links(*ends(self._pairs), trust, intimacy, self._sign, *from_trust(trust), self._times())
        return links, generator.random(self._size)

    def _times(self) -> Floats:
        return np.ascontiguousarray(self._given("time"))

    def _given(self, name: str) -> Floats:
        column = self._statements.get(name)
        return np.broadcast_to(np.nan, len(self._statements)) if column is None else column.to_numpy()

    def _derive_sign(self) -> np.typing.NDArray[np.int8]:
        has_opinion = ~np.isnan(self._given("belief"))
        against = np.where(
            has_opinion, self._given("disbelief") > self._given("belief"), self._negative > self._positive
        )
        missing, weighed = np.isnan(self._given("sign")), has_opinion | ~np.isnan(self._given("negative"))
        used = {
            derivations.GIVEN: ~missing,
            derivations.FROM_EVIDENCE: missing & weighed,
            derivations.POSITIVE: missing & ~weighed,
        }
        self._record("sign", used)
        return first_given(self._given("sign"), np.where(against, -1.0, 1.0)).astype(np.int8)

    def _opinion(self, structure: Neighbourhood) -> Floats:
        """Belief, disbelief and uncertainty, each link's from the richest evidence that it has."""
        opinion = np.array([self._given(name) for name in OPINION])
        used = {derivations.GIVEN: ~np.isnan(opinion[0])}

        def unfilled(available: Mask, way: str) -> Mask | slice:
            """Mostly that is all rows or none, and a slice needs no copy."""
            used[way] = rows = available & np.isnan(opinion[0])
            return slice(None) if rows.all() else rows if rows.any() else slice(0)

        rows = unfilled(self._counted, derivations.FROM_COUNTS)
        opinion[:, rows] = from_evidence(self._positive[rows], self._negative[rows])
        rows = unfilled(~np.isnan(self._given("trust")), derivations.FROM_TRUST)
        opinion[:, rows] = from_trust(self._given("trust")[rows])
        rows = unfilled(~np.isnan(self._given("sign")), derivations.FROM_SIGN)
        if len(self._sign[rows]):
            amount = (1 + structure.shared_neighbours[rows]).astype(np.float64)
            opinion[:, rows] = from_evidence(amount * (self._sign[rows] > 0), amount * (self._sign[rows] < 0))
        rows = unfilled(np.ones(len(self._pairs), bool), derivations.FROM_NOTHING)
        opinion[:, rows] = np.array(from_evidence(1.0, 0.0))[:, None]
        self._record("opinion", used)
        return opinion

    def _record_gaps(self, attribute: str, values: Floats, way: str) -> bool:
        self._record(attribute, {derivations.GIVEN: ~np.isnan(values), way: np.isnan(values)})
        return bool(np.isnan(values).any())

    def _record(self, attribute: str, used: dict[str, Mask]) -> None:
        self.methods[attribute] = derivations.described(
            {way: int(rows.sum()) for way, rows in used.items() if rows.any()}
        )
