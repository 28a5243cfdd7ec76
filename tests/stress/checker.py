"""Check a history against the model.

Acknowledged writes name their revisions, which gives their order. A revision that nobody names must come from a write
whose outcome was lost. There may be several such writes, so the replay keeps every state that the reads allow.
"""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from tests.stress import model
from tests.stress.history import Answered, Counted, Exported, Listed, Written


class Violation(NamedTuple):
    kind: str
    detail: str


def check(history):
    timeline = Timeline(history)
    return [
        *_errors(history),
        *_acknowledgements(timeline),
        *_freshness(history, timeline),
        *_listings(history, timeline),
        *_replay(history, timeline),
    ]


class Timeline:
    """Which revisions can have been current at a given time."""

    def __init__(self, history):
        self.first_sent, self.last_ended = {}, {}
        for call in sorted((call for call in history.calls if call.write), key=lambda call: call.began):
            self.first_sent.setdefault(call.write, call.began)
            self.last_ended[call.write] = call.ended
        self.acknowledged = [call for call in history.calls if isinstance(call.result, Written) and call.result.changed]
        self.last = max((getattr(call.result, "revision", None) or 0 for call in history.calls), default=0)
        self._writes = [(self.first_sent[call.write], call.ended, call.result.revision) for call in self.acknowledged]

    def oldest(self, time):
        return max((revision for _, ended, revision in self._writes if ended < time), default=0)

    def newest(self, time):
        return min((revision - 1 for sent, _, revision in self._writes if sent > time), default=self.last)

    def window(self, call):
        began = self.first_sent[call.write] if call.write else call.began
        return range(self.oldest(began), self.newest(call.ended) + 1)


def _errors(history):
    for call in history.calls:
        if call.failed:
            faults = [fault.kind for fault in history.faults_during(call)]
            killed = any(kind.startswith("kill client") for kind in faults)
            if not {"DatabaseError": faults, "killed": killed}.get(call.result.error):
                yield Violation("unexpected error", str(call))


def _acknowledgements(timeline):
    owners, replaces = {}, [call for call in timeline.acknowledged if call.write.action == "replace"]
    for call in sorted(timeline.acknowledged, key=lambda call: call.ended):
        revision = call.result.revision
        owner = owners.setdefault(revision, call)
        if owner.write != call.write:
            yield Violation("lost write", f"{call} has the revision of {owner}")
        elif revision <= timeline.oldest(timeline.first_sent[call.write]):
            yield Violation("lost write", f"{call} is no newer than a write acknowledged before it")
        elif any(each.ended < call.began and each.result.revision > revision for each in replaces):
            yield Violation("lost write", f"{call} was not applied afresh after a replace")
        elif owner is not call and not call.result.repeated:
            yield Violation("unmarked repeat", str(call))


def _observations(history):
    """The calls that saw the network and did not change it."""
    return [
        call
        for call in history.calls
        if isinstance(call.result, Answered | Exported | Counted)
        or (isinstance(call.result, Written) and not call.result.changed)
    ]


def _freshness(history, timeline):
    for call in _observations(history):
        revision, window = getattr(call.result, "revision", None), timeline.window(call)
        if revision is not None and revision not in window:
            yield Violation("stale read" if revision < window.start else "early read", f"{call} is not in {window}")


def _listings(history, timeline):
    saves = [call for call in history.calls if isinstance(call.result, Answered) and call.result.saved_as]
    for call in (call for call in history.calls if isinstance(call.result, Listed)):
        listed, window = call.result.saved, timeline.window(call)
        expected = {
            path_id: (save.result.revision, path)
            for save in saves
            if save.ended < call.began
            for path_id, path in zip(save.result.saved_as, save.result.paths, strict=True)
        }
        where = f"{call.client}, listing at {call.began:.2f}-{call.ended:.2f} s in {window}"
        if lost := sorted(expected.keys() - listed.keys()):
            yield Violation("lost saved path", f"{where} lacks {len(lost)} of {len(expected)}, such as {lost[0]}")
        for path_id, saved in listed.items():
            if path_id in expected and expected[path_id] != (saved.revision, saved.path):
                yield Violation("broken saved path", f"{where}: {saved} was saved as {expected[path_id]}")
            elif saved.stale not in {saved.revision != revision for revision in window}:
                yield Violation("broken saved path", f"{where}: {saved} is wrongly marked")


@dataclass
class State:
    links: dict
    applied: frozenset
    """The writes since the last replace, and that one."""
    ends: tuple

    def after(self, write):
        kept = frozenset() if write.action == "replace" else self.applied
        return State(model.apply(write, self.links), kept | {write}, self.ends)

    def allows(self, write):
        if write.action == "replace":
            return True
        return write not in self.applied and (write.action != "delete" or self.after(write).links != self.links)

    @cached_property
    def paths(self):
        return model.paths(self.links, *self.ends)

    @cached_property
    def digest(self):
        return model.digest(self.links)

    def explains(self, call):
        match call.result:
            case Answered(top=top, paths=paths):
                return set(paths) <= self.paths and len(set(paths)) == len(paths) == min(top, len(self.paths))
            case Exported(digest=digest):
                return digest == self.digest
            case Counted(pairs=pairs):
                return pairs == len({key[:2] for key in self.links})
            case Written(revision=None) if call.write in self.applied:
                # The repeat of a delete must return its first result.
                return False
        return self.after(call.write).links == self.links


def _uncertain(history, timeline):
    """The writes that may have made a revision without saying so, each with the revisions that it may have made.

    An edit that met a fault is one even if it returned: trustgraph may have repeated it, after a replace.
    """
    return {
        call.write: range(timeline.window(call).start + 1, timeline.newest(timeline.last_ended[call.write]) + 1)
        for call in history.calls
        if call.write and (call.failed or (call.write.action != "replace" and history.faults_during(call)))
    }


def _replay(history, timeline):
    """After a revision that cannot be explained, there is no state, and nothing is checked until the next replace."""
    owners = {call.result.revision: call.write for call in timeline.acknowledged}
    uncertain, saved_at = _uncertain(history, timeline), _saved_by_revision(history)
    seen_at, unmatched = defaultdict(list), []
    for call in _observations(history):
        if (revision := getattr(call.result, "revision", None)) is None:
            unmatched.append((call, timeline.window(call)))
        else:
            seen_at[revision].append(call)

    empty, states = State({}, frozenset(), (history.source, history.target)), []
    for revision in range(1, timeline.last + 1):
        owner = owners.get(revision)
        if owner and owner.action == "replace":
            states = [empty.after(owner)]
        elif states:
            writes = [owner] if owner else [write for write, window in uncertain.items() if revision in window]
            following = (state.after(write) for state in states for write in writes if state.allows(write))
            if not (states := list({(state.applied, state.digest): state for state in following}.values())):
                cause = f"cannot come from {owner}" if owner else "has no write of its own"
                yield Violation("applied twice", f"revision {revision} {cause}")

        for call in seen_at[revision]:
            if matching := [state for state in states if state.explains(call)]:
                states = matching
            elif states:
                yield Violation("torn read", f"{call}; the model has {sorted(states[0].paths)}")
        for path in saved_at.pop(revision, ()):
            if states and not any(path in state.paths for state in states):
                yield Violation("broken saved path", f"{path} is no path of revision {revision}")
        unmatched = [
            (call, window)
            for call, window in unmatched
            if revision not in window or (states and not any(state.explains(call) for state in states))
        ]

    for call, window in unmatched:
        yield Violation("torn read", f"{call} matches no revision in {window}")
    for revision in saved_at:
        yield Violation("broken saved path", f"a path has revision {revision}, which never was")


def _saved_by_revision(history):
    paths = defaultdict(set)
    for call in history.calls:
        if isinstance(call.result, Listed):
            for saved in call.result.saved.values():
                paths[saved.revision].add(saved.path)
    return paths
