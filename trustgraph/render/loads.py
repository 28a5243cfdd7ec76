"""A network: as it was loaded, or as a dry run understands it."""

from trustgraph.model.network import Counts, Provenance
from trustgraph.model.preview import Preview
from trustgraph.model.records import NetworkInfo
from trustgraph.model.times import day
from trustgraph.render import edits
from trustgraph.render.labels import labelled
from trustgraph.render.output import copyable, counted, facts, line, moment, question

_SKIPPED = {
    "later": ("row", "after the date of --at"),
    "undated": ("row", "with no time, which --at leaves out"),
    "self_loop": ("link", "from a participant to themselves"),
    "zero_count": ("row", "with a count of 0"),
    "repeated_pair": ("row", "repeating a pair (counts add up; otherwise the latest wins)"),
    "participant_without_links": ("name", "with no link to anyone else"),
    "bad_row": ("bad row", "(see the notes)"),
    "repeated_message": ("repetition", "of a message that was counted already"),
    "no_sender": ("message", "with no sender's address"),
    "no_recipient": ("message", "with no recipient's address"),
    "not_a_message": ("file", "that held no mail"),
}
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
    skipped = [f"{counted(count, _SKIPPED[why][0])} {_SKIPPED[why][1]}" for why, count in provenance.skipped.items()]
    entries = {
        "From": provenance.origin,
        "Credit": provenance.credit,
        **more,
        "Links": f"{counts.referral_links:,} referral, {counts.functional_links:,} functional; "
        f"{counts.negative_links:,} negative",
        "Times": span,
        "Skipped": "\n".join(skipped) or "nothing",
        **{_ATTRIBUTES.get(name, name.title()): method for name, method in provenance.attributes.items() if derivation},
        "Note": "\n".join(provenance.notes),
    }
    facts({label: value for label, value in entries.items() if value})
