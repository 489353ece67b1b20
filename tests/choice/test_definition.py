import pytest

from tests.support.reading import BUILTINS, solve


@pytest.mark.parametrize(
    ("text", "solutions"),
    [
        ("", [""]),
        ("a is 1. a is 2.", []),
        ("a is { 1, 1 }.", ["a is 1"]),
        ("a is { 1, 2 }. a is { 2, 3 }.", ["a is 2"]),
        ("a is? 1. a is? 2.", ["a is 1", "a is 2"]),
        ("a is? 1. a is 2.", ["a is 2"]),
        ("a is? 1. a is 2 :- a is 2.", ["a is 1"]),
        ("a is? 1. a is 2 :- a is 1.", []),
        (
            "a is? 0. b is? 0. a is 1 :- b is 0. b is 1 :- a is 0.",
            ["a is 0, b is 1", "a is 1, b is 0"],
        ),
        ("a is { 1, 2 }. #forbid a is 1.", ["a is 2"]),
        ("a is { 1, 2, 3 }. #demand a > 1. #demand a < 3.", ["a is 2"]),
        ("p :- p. #demand p.", []),
    ],
)
def test_rules_have_the_solutions_that_the_paper_defines(text, solutions):
    assert solve(text) == solutions


def test_a_predicate_of_another_file_is_a_call_in_a_fact():
    assert solve("cap limit.", "limit is 3.") == ["cap 3, limit is 3"]


@pytest.mark.parametrize(
    ("text", "solutions"),
    [
        ("f 1 is 1. f 1 is 2.", [""]),
        ("f 1 is 1. f 1 is 2. p (f 1).", []),
        ("f _ is 1. p (f 2).", ["f 2 is 1, p 1"]),
        ("f X :- X > 1. #demand f 2.", ["f 2"]),
        ("f X :- X > 1. #forbid f 2.", []),
        ("f X is X. p :- 1 == 2, f 1 is _.", [""]),
        ("f X is X. need_f 7. p (f 1).", ["f 1 is 1, need_f 7, p 1"]),
    ],
)
def test_a_lazy_fact_is_derived_only_when_needed(text, solutions):
    assert solve(f"#lazy f {text}", lazy=True) == solutions


def test_a_lazy_predicate_recurses_and_is_not_listed():
    text = """#lazy fib
        fib 0 is 0. fib 1 is 1.
        fib N is (plus (fib (minus N 1)) (fib (minus N 2))) :- N > 1.
        answer is (fib 12)."""
    assert solve(BUILTINS + text) == ["answer is 144"]
