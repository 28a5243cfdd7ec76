"""What an edit did."""

from collections.abc import Sequence

from trustgraph.model.edit import Edit
from trustgraph.model.network import Link
from trustgraph.model.times import day
from trustgraph.render.output import counted, in_topic, line, listing, share, table

_NAMES_SHOWN = 5


def show_edit(edit: Edit) -> None:
    line(sentence(edit), "bold")
    if edit.links:
        line()
        show_links(edit.links)
    if edit.outcome == "changed" and not edit.repeated:
        line()
        line(f"{edit.network} is now at revision {edit.revision}, so its saved paths are stale.")


def sentence(edit: Edit) -> str:
    if edit.repeated:
        return f"Not applied again: an earlier command made this change, as revision {edit.revision}. {_changes(edit)}"
    return _changes(edit)


def _changes(edit: Edit) -> str:
    counts = {"added": edit.added, "changed": edit.changed, "deleted": edit.deleted}
    done = [f"{verb} {counted(count, 'link')}" for verb, count in counts.items() if count]
    done += [f"set {counted(edit.roles_changed, 'role')}"] if edit.roles_changed else []
    for verb, noun, new in (("took in", "participant", edit.new_participants), ("began", "topic", edit.new_topics)):
        if new:
            named = ", ".join(new[:_NAMES_SHOWN]) + (", ..." if len(new) > _NAMES_SHOWN else "")
            done.append(f"{verb} {counted(len(new), f'new {noun}')} ({named})")
    if not done:
        return f"Nothing changed: {edit.network} holds this already."
    second = f" {counted(edit.second_kinds, 'link')} of one kind became both referral and functional."
    return f"In {in_topic(edit.network, edit.topic)}: {listing(done)}.{second if edit.second_kinds else ''}"


def show_links(links: Sequence[Link]) -> None:
    """A pair that has the same values for both kinds takes one row."""
    dated = any(link.time is not None for link in links)
    kinds: dict[tuple[str, ...], list[str]] = {}
    for link in links:
        values = list(map(share, (link.trust, link.intimacy, *link.opinion)))
        if dated:
            values.append("" if link.time is None else day(link.time))
        kinds.setdefault((link.source, link.target, "+" if link.sign > 0 else "distrust", *values), []).append(
            link.kind
        )
    numeric = ["Trust", "Closeness", "Belief", "Disbelief", "Uncertainty"]
    rows = ([*row[:2], each[0] if len(each) == 1 else "both", *row[2:]] for row, each in kinds.items())
    headings = ["From", "To", "Kind", "Sign", *numeric]
    table([*headings, "Date"] if dated else headings, rows, numeric)
