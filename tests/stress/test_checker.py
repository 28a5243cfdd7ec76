"""The checker, on histories made by hand. Times are whole numbers, and the network is s -> a -> t."""

from tests.stress.checker import check
from tests.stress.history import Answered, Call, Exported, Failed, Fault, History, Listed, Saved, Written
from tests.stress.model import KINDS, Write, digest

PAIRS = ("s", "a"), ("a", "t")
LOAD, RELOAD = Write("load", "replace", PAIRS, 10), Write("reload", "replace", PAIRS, 50)
ADD_1, ADD_2 = Write("one", "append", PAIRS, 1), Write("two", "append", PAIRS, 2)
CUT, LOST = Fault("cut after a commit", "writer", 2, 3), Failed("DatabaseError")


def path(first, second):
    return (("s", "a", "referral"), first), (("a", "t", "functional"), second)


def wrote(time, write, result):
    return Call("writer", write.action, time, time + 1, result, write)


def read(time, result):
    return Call("reader", "read", time, time + 1, result)


def answer(revision, first, second, saved_as=()):
    return Answered(revision, 2, [path(first, second)], saved_as)


def export(referral, functional):
    counts = dict(zip(KINDS, (referral, functional), strict=True))
    return Exported(digest({(*pair, kind): counts[kind] for pair in PAIRS for kind in KINDS}))


def found(*calls, faults=()):
    history = History("s", "t", [wrote(0, LOAD, Written(1)), *calls], list(faults))
    return [violation.kind for violation in check(history)]


def test_a_read_during_a_write_may_see_all_of_it_or_none():
    seen = [answer(1, 10, 10), answer(2, 11, 11), export(10, 10), export(11, 11)]
    assert found(wrote(2, ADD_1, Written(2)), *(read(2, each) for each in seen)) == []


def test_half_a_write_is_a_torn_read():
    for torn in (answer(1, 10, 11), answer(2, 10, 11), export(11, 10), Answered(2, 2, [])):
        assert found(wrote(2, ADD_1, Written(2)), read(2, torn)) == ["torn read"]


def test_a_read_must_see_what_was_acknowledged_and_not_what_was_not_yet_sent():
    add = wrote(4, ADD_1, Written(2))
    assert found(add, read(6, answer(1, 10, 10))) == ["stale read"]
    assert found(add, read(2, answer(2, 11, 11))) == ["early read"]
    assert found(add, read(6, export(10, 10))) == found(add, read(2, export(11, 11))) == ["torn read"]


def test_two_writes_with_one_revision_mean_that_one_was_lost():
    assert found(wrote(2, ADD_1, Written(2)), wrote(2, ADD_2, Written(2))) == ["lost write"]


def test_a_repeat_must_not_apply_a_write_again():
    first = wrote(2, ADD_1, LOST)
    assert found(first, wrote(4, ADD_1, Written(2, repeated=True)), faults=[CUT]) == []
    assert found(first, wrote(4, ADD_1, Written(3)), faults=[CUT]) == ["applied twice"]
    assert found(wrote(2, ADD_1, Written(3))) == ["applied twice"]
    assert found(wrote(2, ADD_1, Written(2)), wrote(4, ADD_1, Written(2))) == ["unmarked repeat"]


def test_a_repeat_after_a_replace_must_apply_afresh():
    before = wrote(2, ADD_1, LOST), wrote(4, RELOAD, Written(3))
    assert found(*before, wrote(6, ADD_1, Written(4)), read(8, answer(4, 51, 51)), faults=[CUT]) == []
    assert found(*before, wrote(6, ADD_1, Written(2, repeated=True)), faults=[CUT]) == ["lost write"]


def test_either_of_two_lost_writes_may_have_made_a_revision_but_reads_must_agree():
    lost = wrote(2, ADD_1, LOST), wrote(2, ADD_2, LOST)
    one, two = read(4, answer(2, 11, 11)), read(4, answer(2, 12, 12))
    assert found(*lost, one, faults=[CUT]) == found(*lost, two, faults=[CUT]) == []
    assert found(*lost, one, two, faults=[CUT]) == ["torn read"]


def test_a_repeated_delete_must_not_say_that_there_is_no_link():
    delete, missing = Write("delete", "delete", PAIRS[:1]), Written(None, changed=False)
    calls = wrote(2, delete, LOST), wrote(4, delete, missing), read(6, Answered(2, 2, []))
    assert found(*calls, faults=[CUT]) == ["torn read"]


def test_a_saved_path_must_stay_as_it_was_saved():
    def listed(**saved):
        return found(read(2, answer(1, 10, 10, ["p"])), wrote(4, ADD_1, Written(2)), read(6, Listed(saved)))

    assert listed(p=Saved(1, path(10, 10), stale=True)) == []
    assert listed() == ["lost saved path"]
    assert set(listed(p=Saved(1, path(10, 11), stale=True))) == {"broken saved path"}
    assert listed(p=Saved(1, path(10, 10), stale=False)) == ["broken saved path"]


def test_only_a_database_error_is_expected_and_only_in_a_fault_of_that_client():
    assert found(wrote(2, ADD_1, LOST), faults=[CUT]) == []
    for call in (wrote(4, ADD_1, LOST), read(2, LOST), *(wrote(2, ADD_1, Failed(e)) for e in ("KeyError", "killed"))):
        assert found(call, faults=[CUT]) == ["unexpected error"]
