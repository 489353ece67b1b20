"""Interning: equal terms are one object, in every thread, for as long as they are in use."""

import sys
import weakref
from concurrent.futures import ThreadPoolExecutor

from fclp import terms
from fclp.terms import Fn, Op, Var


def test_threads_that_make_and_drop_the_same_terms_never_get_two_copies():
    def copies(_):
        # Hashing a variable runs Python code, so threads can switch inside the table's lookups.
        rows = ((Var("X"), n % 2) for n in range(4000))
        return sum(Fn("contested", row) is not Fn("contested", row) for row in rows)

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(4) as pool:
            assert list(pool.map(copies, range(4))) == [0] * 4
    finally:
        sys.setswitchinterval(interval)


def test_a_term_that_is_made_again_while_it_dies_stays_interned():
    term, again = Fn("dying"), []
    # Later weak references are called back first, so this one meets the dead entry.
    watcher = weakref.ref(term, lambda _: again.append(Fn("dying")))
    del term
    assert watcher() is None
    assert again == [Fn("dying")]


def test_a_deep_term_leaves_nothing_in_the_table():
    term = 0
    for _ in range(30_000):
        term = Fn("released", (term,))
    del term
    assert all(name != "released" for _, name, _ in list(terms._interned))


def test_a_term_is_ground_without_variables_and_operators():
    assert Fn("f", (1, "s", Fn("a"))).ground
    for part in (Var("X"), Fn("g", (Var("X"),)), Op("-", (1,))):
        assert not Fn("f", (1, part, 2)).ground
