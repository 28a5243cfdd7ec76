"""Who is within reach, who is cut off, and on whom others depend."""

from collections import defaultdict
from collections.abc import Sequence
from statistics import median_low

from trustgraph.model.names import with_label
from trustgraph.model.path import route
from trustgraph.model.reach import Member, Reach, Standing
from trustgraph.render.answers import network_facts
from trustgraph.render.caveats import show_opening
from trustgraph.render.output import counted, facts, line, listing, table

_ROWS = 10
_NAMES = 3
_CUT_OFF: dict[Standing, str] = {
    "too_few_paths": "Too few paths",
    "uncounted": "Out of time",
    "distrusted": "Distrusted by a root",
    "too_far": "Too far",
    "referral_only": "On paths, but no target",
    "no_path": "No path",
}


def show_reach(reach: Reach, *, everyone: bool) -> None:
    show_opening(sentence(reach), reach.warnings)
    _show_hops(reach)
    by_status = defaultdict[str, list[Member]](list)
    for each in reach.cut_off:
        by_status[each.status].append(each)
    if everyone:
        _show_members(reach, [*reach.reached, *reach.cut_off])
    elif lost := by_status["lost"]:
        line()
        table(
            ["Would be cut off", "Left with"], ([_shown(reach, each.name), _left_with(each)] for each in lost[:_ROWS])
        )
        if lost[_ROWS:]:
            line(f"and {len(lost) - _ROWS:,} more")
    if vital := reach.most_depended_on()[:_ROWS]:
        line()
        rows = ([_shown(reach, each.name), f"{each.dependents:,}"] for each in vital)
        table(["Most depended on", "Cut off without them"], rows, ["Cut off without them"])
    line()
    cut_off = {
        heading: f"{len(own):,}: {_some(reach, [each.name for each in own])}"
        for status, heading in _CUT_OFF.items()
        if (own := by_status[status])
    }
    rated_badly = sum(bool(each.negative_ratings) for each in reach.reached)
    contested = f"{rated_badly:,} of those within reach. Being within reach is no verdict: see `trustgraph ask`."
    facts(
        cut_off
        | {"Rated negatively": contested if rated_badly else ""}
        | network_facts(reach.network, reach.asked.topic, reach.stats)
    )
    for warning in warnings(reach):
        line(warning, "yellow")
    if not everyone:
        line("--all lists everyone, and --format csv writes those within reach.", "dim")


def sentence(reach: Reach) -> str:
    asked, counts = reach.asked, reach.counts
    roots = [root for root in asked.roots if root not in asked.without]
    within, others = counts.get("reached", 0), sum(counts.values()) - len({*asked.roots, *asked.without})
    said = f"{within:,} of {counted(others, 'other')} {'is' if within == 1 else 'are'} within "
    said += f"{counted(asked.max_hops, 'hop')} of {_some(reach, roots)}"
    if asked.min_paths > 1:
        said += f", by at least {asked.min_paths:,} paths that share no intermediary"
    if asked.without:
        return f"Without {_some(reach, asked.without)}, {counts.get('lost', 0):,} would be cut off. Then {said}."
    return f"{said}."


def warnings(reach: Reach) -> list[str]:
    """What makes the result incomplete. That must be seen in any format."""
    if reach.status != "timeout":
        return []
    uncounted = sum(each.paths is None and each.status != "root" for each in (*reach.reached, *reach.cut_off))
    return [f"Cut short: the paths to {counted(uncounted, 'participant')} were not counted. Raise --timeout."]


def _show_hops(reach: Reach) -> None:
    by_hops = defaultdict[int, list[Member]](list)
    for each in reach.reached:
        if each.hops:
            by_hops[each.hops].append(each)
    rows = []
    for hops, members in by_hops.items():
        paths = [each.paths for each in members if each.paths is not None]
        spread = [paths.count(1), median_low(paths), max(paths)] if paths else []
        rows.append([f"{number:,}" for number in (hops, len(members), *spread)])
    if rows:
        line()
        headings = ["Hops", "Participants", "With one path", "Median paths", "Most paths"]
        table(headings, rows, headings)
        line("Paths are counted so that no two share an intermediary.", "dim")


def _show_members(reach: Reach, members: list[Member]) -> None:
    def cells(member: Member) -> list[str]:
        numbers = (f"{each:,}" if each else "" for each in (member.hops, member.paths, member.negative_ratings))
        through = route([_shown(reach, name) for name in member.path[:-1]])
        return [_shown(reach, member.name), member.status.replace("_", " "), *numbers, through]

    line()
    numeric = ["Hops", "Paths", "Negative"]
    table(["Name", "Status", *numeric, "Reached through"], map(cells, members), numeric)


def _left_with(lost: Member) -> str:
    if lost.paths:
        return counted(lost.paths, "path")
    return f"a path of {lost.hops:,} hops" if lost.hops else "no path"


def _shown(reach: Reach, name: str) -> str:
    return with_label(name, reach.labels.get(name))


def _some(reach: Reach, names: Sequence[str]) -> str:
    shown = [_shown(reach, name) for name in names[: _NAMES + 1]]
    if len(names) > len(shown):
        shown[_NAMES:] = [f"{len(names) - _NAMES:,} more"]
    return listing(shown)
