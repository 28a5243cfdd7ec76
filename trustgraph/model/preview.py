"""How an input was understood, for a dry run."""

from dataclasses import asdict, dataclass
from typing import Any

from trustgraph.model.network import Link, Network
from trustgraph.model.times import span_entries


@dataclass(frozen=True)
class Preview:
    network: Network
    reading: dict[str, str]
    """The format, the header, the columns' meanings and so on, in words."""
    sample: list[Link]
    """What became of the first few rows."""

    def to_dict(self) -> dict[str, Any]:
        """Exactly the command line's JSON."""
        labels = self.network.labels
        return {
            "network": self.network.name,
            "outcome": "dry_run",
            "participants": len(self.network.names),
            **self.network.counts()._asdict(),
            **span_entries(*self.network.time_span),
            **asdict(self.network.provenance),
            "topics": list(self.network.topics),
            "reading": self.reading,
            "sample": [link.to_dict() for link in self.sample],
            "labels": {name: labels[name] for link in self.sample for name in link[:2] if name in labels},
        }
