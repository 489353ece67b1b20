import warnings
from concurrent.futures import ThreadPoolExecutor

import pytest

import fclp
from fclp.notes import Note, collected, note


def test_a_note_that_nothing_collects_is_a_warning():
    with pytest.warns(Note, match="look"):
        note("look")


def test_the_innermost_collector_gets_a_note():
    with collected() as outer:
        with collected() as inner:
            note("inner")
        note("outer")
    assert (outer, inner) == (["outer"], ["inner"])


def test_parsing_in_threads_leaves_the_hosts_warnings_alone():
    def parse(_):
        with collected() as notes:
            fclp.parse("a v b.")
        return notes

    before = list(warnings.filters), warnings.showwarning
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(parse, range(200)))
    assert (list(warnings.filters), warnings.showwarning) == before
    assert all(len(notes) == 1 and "read as dlv" in notes[0] for notes in found)


def test_notes_from_four_threads_all_reach_the_hosts_warnings():
    with warnings.catch_warnings(record=True) as caught, ThreadPoolExecutor(4) as pool:
        warnings.simplefilter("always")
        list(pool.map(fclp.parse, ["a v b.", "a :- not b."] * 100))
        warnings.warn("the host's own", RuntimeWarning, stacklevel=1)
    assert [warning.category for warning in caught] == [Note] * 100 + [RuntimeWarning]
