from itertools import product

import pytest

from fclp.choice.builtins import evaluate, invert
from fclp.terms import Fn
from tests.support.reading import BUILTINS, solve


@pytest.mark.parametrize(
    ("text", "facts"),
    [
        ("p (plus 1 2 3) (minus 1 2) (times 2 3 -4) (s z).", "p 6 -1 -24 1"),
        ("p (times 4294967296 4294967296).", f"p {2**64}"),
        ('p (cat "a" "b" "c").', 'p "abc"'),
        ("p yes no.", "p #true #false"),
        ("p :- yes == 1. p :- no == 0. p :- no < yes.", ""),
        ('p (plus a) (times "x") (cat 3).', 'p a "x" 3'),
        ('p (plus a 1). p (cat "a" 1). p (s -1).', ""),
        ("p :- 1 != plus a 1.", ""),
        ("a is { 1, plus a 1 }.", ""),
        ("p X :- plus 1 X 2 is 10.", "p 7"),
        ("p X :- minus X 1 is 10. p X :- minus 1 X is 10.", "p -9, p 11"),
        ("p X :- s X is 1. p X :- s X is 0.", "p 0"),
        ("p :- plus _ 1 is 3.", "p"),
        ("p X :- plus (f X) 1 is 3.", ""),
        ('p X Y :- cat X Y is "ab".', 'p "" "ab", p "a" "b", p "ab" ""'),
        ('p X :- cat X X is "abab".', 'p "ab"'),
        ('p X :- cat X _ is "😀".', 'p "", p "😀"'),
        ('p :- 1 < 2, 2 <= 2, "b" > "a", "a" >= "B".', "p"),
        ('p :- 1 < "a". p :- 1 >= "a". p :- a <= a.', ""),
        (r'p :- "😀" < "\u{ffff}".', "p"),
        ("p X :- f X X == f 1 1. p X :- f 2 3 == f X X.", "p 1"),
        ("p :- 1 != f _. q :- f 1 != f _.", "p"),
    ],
)
def test_built_ins_and_comparisons_give_their_values(text, facts):
    assert solve(BUILTINS + text) == [facts]


@pytest.mark.parametrize(
    ("builtin", "arity"), [("NAT_SUCC", 1), ("INT_MINUS", 2), ("INT_PLUS", 1), ("INT_PLUS", 3)]
)
def test_arithmetic_backwards_finds_what_a_search_forwards_finds(builtin, arity):
    small = [-2, -1, 0, 1, 2, "a", Fn("a")]
    wide = [*range(-6, 7), "a", Fn("a")]
    for hole, (*known, value) in product(range(arity), product(small, repeat=arity)):
        rows = [(*known[:hole], guess, *known[hole:]) for guess in wide]
        found = invert(builtin, [*known[:hole], None, *known[hole:]], value)
        assert list(found) == [row for row in rows if evaluate(builtin, row) == value]


def test_concatenation_backwards_finds_each_split_once():
    words = ["".join(letters) for n in range(4) for letters in product("ab", repeat=n)]
    for parts, text in product(product([None, "", "a", "ab"], repeat=3), words):
        rows = product(*(words if part is None else [part] for part in parts))
        expected = sorted(row for row in rows if "".join(row) == text)
        assert sorted(invert("STRING_CONCAT", parts, text)) == expected
