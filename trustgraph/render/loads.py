"""A network: as it was loaded, or as a dry run understands it."""

from trustgraph.model.caveats import UNCHECKED
from trustgraph.model.derivations import is_unchecked
from trustgraph.model.network import Counts, Provenance
from trustgraph.model.preview import Preview
from trustgraph.model.records import NetworkInfo
from trustgraph.model.skipped import in_words
from trustgraph.model.times import day
from trustgraph.render import edits
from trustgraph.render.caveats import show_warnings
from trustgraph.render.labels import labelled
from trustgraph.render.output import copyable, counted, facts, line, moment, question

_ATTRIBUTES = {"intimacy": "Closeness (intimacy)", "role": "Expertise (role)"}
_OUTCOMES = {
    "created": "Loaded {}:",
    "replaced": "Replaced {}:",
    "unchanged": "Nothing changed: {} already holds these",
    "times_added": "Added times to {}, which already held these",
    "labels_changed": "Changed labels in {}, which already held these",
    "appended": "{} now has",
}


def show_network(info: NetworkInfo) -> None:
    if info.edit:
        line(edits.sentence(info.edit), "bold")
    opening = _OUTCOMES.get(info.outcome or "", "{} has").format(info.network)
    line(f"{opening} {counted(info.participants, 'participant')} and {counted(info.links, 'link')}.", "bold")
    show_warnings([UNCHECKED] if is_unchecked(info.provenance) else [])
    line()
    counts = Counts(*(getattr(info, name) for name in Counts._fields))
    loaded = {} if info.outcome else {"Loaded": f"{moment(info.loaded_at)}, revision {info.revision}"}
    loaded["Topics"] = ", ".join(info.topics)
    _show_facts(info.provenance, counts, _span(info.earliest_time, info.latest_time), loaded, derivation=not info.edit)
    if info.try_pair and not info.edit:
        line()
        line("Try:")
        for name in ("ask", "query"):
            copyable(question(name, info.network, *info.try_pair))


def show_preview(preview: Preview) -> None:
    network = preview.network
    size = f"{counted(len(network.names), 'participant')} and {counted(network.link_count, 'link')}"
    line(f"A dry run, so nothing was written. The input has {size}.", "bold")
    line()
    reading = {label.title(): value for label, value in preview.reading.items()}
    reading["Topics"] = ", ".join(network.topics)
    _show_facts(network.provenance, network.counts(), _span(*network.time_span), reading)
    line()
    line("Its first rows become:")
    edits.show_links(labelled(preview.sample, network.labels))


def _span(earliest: float | None, latest: float | None) -> str:
    if earliest is None or latest is None:
        return "none"
    return day(latest) if day(earliest) == day(latest) else f"{day(earliest)} to {day(latest)}"


def _show_facts(
    provenance: Provenance, counts: Counts, span: str, more: dict[str, str], *, derivation: bool = True
) -> None:
    entries = {
        "From": provenance.origin,
        "Credit": provenance.credit,
        **more,
        "Links": f"{counts.referral_links:,} referral, {counts.functional_links:,} functional; "
        f"{counts.negative_links:,} negative",
        "Times": span,
        "Skipped": "\n".join(in_words(provenance.skipped)) or "nothing",
        **{_ATTRIBUTES.get(name, name.title()): method for name, method in provenance.attributes.items() if derivation},
        "Note": "\n".join(provenance.notes),
    }
    facts({label: value for label, value in entries.items() if value})
