from random import Random

import pytest

from fclp.choice import syntax as fc
from fclp.errors import InputError
from fclp.limits import MAX_NESTING
from fclp.terms import UNIT, Fn, Var
from tests.support.reading import assert_refused, parse, read

X = Var("X")


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0", 0),
        ("-0", 0),
        ("-12", -12),
        pytest.param("1" + "0" * 5000, 10**5000, id="huge"),
        ("()", UNIT),
        ("island", Fn("island")),
        ("is_", Fn("is_")),
        ("((a))", Fn("a")),
        ("(f 1 (g a) b)", Fn("f", (1, Fn("g", (Fn("a"),)), Fn("b")))),
        ('"a. # b is c"', "a. # b is c"),
        (r'"\0\b\f\n\r\t\v\'\"\\"', "\0\b\f\n\r\t\v'\"\\"),
        (r'"\x41\u{1F600}é"', "A😀é"),
    ],
)
@pytest.mark.parametrize("gap", [" ", "\n\t"], ids=["scanned", "tokenised"])
def test_a_term_is_read_alike_by_the_scanner_and_the_grammar(text, value, gap):
    assert parse(f"p{gap}{text}.").statements == (fc.Facts("p", ((value,),)),)
    assert parse(f"p is{gap}{text}.").statements == (fc.Facts("p", ((value,),), True),)


@pytest.mark.parametrize(
    ("text", "statement"),
    [
        ("a is?1.", fc.Rule(fc.Conclusion("a", (), (1,), True))),
        ("a is { 1, f 2 }.", fc.Rule(fc.Conclusion("a", (), (1, Fn("f", (2,)))))),
        ("a is { 1 }.", fc.Facts("a", ((1,),), True)),
        ("p X :- q is X.", fc.Rule(fc.Conclusion("p", (X,)), (fc.Atom("q", (), X),))),
        ("#forbid f X<=1.", fc.Forbid((fc.Comparison("<=", Fn("f", (X,)), 1),))),
        ("#demand (q X' _y).", fc.Demand((fc.Atom("q", (Var("X'"), Var("_y"))),))),
        ("#lazy f", fc.Lazy("f")),
        ("#builtin NAT_SUCC s.", fc.Builtin("NAT_SUCC", "s")),
    ],
)
def test_each_statement_has_its_tree(text, statement):
    assert parse(text).statements == (statement,)


def test_comments_and_empty_lines_keep_their_places():
    assert parse("# one\np. # two\n\nq # three\n.\n#").statements == (
        fc.Comment("one"),
        fc.Facts("p", ((),)),
        fc.Comment("two", trailing=True),
        fc.Blank(),
        fc.Comment("three"),
        fc.Facts("q", ((),)),
        fc.Comment(""),
    )


def test_the_byte_order_mark_of_a_concatenated_file_is_a_space():
    assert parse("p 1.\n\ufeffp 2.").statements == (fc.Facts("p", ((1,), (2,))),)


@pytest.mark.parametrize(
    ("marked", "cause"),
    [
        ("p 1.\nq 2^\n\n", "the text ends here"),
        ("edge(1^,2).", "separated by spaces"),
        ("^:- p.", "#forbid"),
        ("^% note", "starts with '# '"),
        ("^#note", "not a directive"),
        ("p :- X ^= 1.", "=="),
        ("a is ^? 1.", "without a space"),
        ("p :- a ^is? 1.", "only a conclusion"),
        ("p :- ^X.", "name of a predicate"),
        ("a is { ^}.", "expected a term"),
        ("p ( ^).", "expected a term"),
        ("^is 1.", "expected a rule"),
        ("p ^01.", "leading 0"),
        ("p ^+1.", "leading 0 or +"),
        ("p ^a'.", "only a variable"),
        ("p caf^é.", "U+00E9"),
        ("p ^“a”.", "quotation mark"),
        ('p ^"a.\nq "b".', "does not end"),
        (r'p "a^\q".', "not an escape"),
        (r'p "^\u{d800}".', "not a Unicode character"),
        (r'p "^\u{110000}".', "not a Unicode character"),
        ("#builtin ^INT_DIV div", "INT_MINUS"),
        ("#lazy ^F", "a name"),
    ],
)
def test_bad_syntax_is_refused_at_its_place(marked, cause):
    assert_refused(marked, cause)


def test_nesting_is_read_up_to_the_limit():
    expected = 0
    for _ in range(MAX_NESTING):
        expected = Fn("f", (expected,))
    opening, closing = "(f " * MAX_NESTING, ")" * MAX_NESTING
    assert read(f"p {opening}0{closing}.").statements[0].rows[0][0] is expected
    assert_refused(f"p {opening}^(f 0){closing}.", "nested")


@pytest.mark.filterwarnings("ignore::fclp.notes.Note")
def test_a_mistyped_program_is_read_or_refused_with_a_place():
    text = (
        '# @fclp 1\n#builtin INT_PLUS plus\n#lazy f\nf X is (plus X 1).\np 1 "a\\n".\n'
        "a is? { 1, f 2 } :- p X _, X != 2.\n# @cost X@1 [X] :- a is X.\n# @show a/1\n"
    )
    rng = Random(1)
    places = []
    for _ in range(1500):
        at = rng.randrange(len(text))
        typo = rng.choice(["", *'().,"\\#@_X1-? \n{}[]é'])
        try:
            read(text[:at] + typo + text[at + rng.randrange(3) :])
        except InputError as error:
            places.append(error.span)
    assert len(places) > 500
    assert None not in places
