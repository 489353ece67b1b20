import pytest

from fclp.choice import checks, lowering, parser
from fclp.errors import InputError, Source
from tests.support.reading import BUILTINS, assert_refused


@pytest.mark.parametrize(
    ("marked", "cause"),
    [
        ("p 1.\n^p 1 2.", "1 argument on line 2 and 2 here"),
        ("p is 1. q :- ^p.", "a value on line 2 and none here"),
        ("p ^X.", "X is not bound"),
        ('p "X" ^X :- q Y.', "did you mean Y?"),
        ("a is { 1, ^X }.", "X is not bound"),
        ("p ^_ :- q _.", "wildcard"),
        ("p :- q _a, q ^_a.", "used twice"),
        ("p :- ^X < 1, q X.", "left to right"),
        ("p :- 1 != ^X.", "before a premise binds it"),
        ("p :- 1 < ^_.", "wildcard"),
        ("p :- ^X == Y.", "both sides"),
        ("p :- ^f _ != f _.", "both sides"),
        ("q. p ^q.", "without a value"),
        ("q 1. p (plus (^q 1) 1).", "without a value"),
        ("f 1 is 2. p (^f 1 2).", "takes 1 argument"),
        ("f 1 is 2. p :- q (f ^X).", "must be bound"),
        ("p :- q X (plus ^_ 1).", "must be bound"),
        ("^plus 1 2 is 3.", "no rule can extend"),
        ("p :- ^plus 1 2.", "needs a value"),
        ("p ^plus.", "at least 1 argument"),
        ("p X :- ^minus 1 2 3 is X.", "takes 2 arguments"),
        ("p X :- times ^X 2 is 4.", "does not run backwards"),
        ("p X :- plus ^X 1 is Y.", "known value"),
        ('p X :- cat ^X "a" is _.', "known value"),
        ("p X :- plus ^X X is 2.", "only one argument"),
        ("^#lazy plus", "cannot be lazy"),
        ("#lazy f ^f is? 1.", "cannot choose"),
        ("#lazy f ^f is { 1, 2 }.", "cannot choose"),
        ("#lazy f f X is ^_.", "wildcard"),
        ("#lazy f f (s ^X) is 1.", "must be bound"),
        ("#lazy f p :- f ^X.", "before the lazy f"),
        ("#lazy f p :- f ^_.", "before the lazy f"),
    ],
)
def test_a_faulty_rule_is_refused_at_its_place(marked, cause):
    assert_refused(BUILTINS + marked, cause)


def test_a_clash_between_files_names_both():
    sources = [Source("one.dusa", "p 1."), Source("two.dusa", "q.\n  p 1 2.")]
    with pytest.raises(InputError) as caught:
        checks.check(lowering.join(map(parser.parse, sources)))
    assert str(caught.value).splitlines()[:4] == [
        "p has 1 argument at one.dusa:1:1 and 2 here",
        "  ┌ two.dusa:2:3",
        "2 │   p 1 2.",
        "  │   ^^^^^^",
    ]
