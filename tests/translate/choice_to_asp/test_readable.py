"""Encodings there and back, judged by clingo on the original and by the definition when edited."""

from random import Random

import pytest

from fclp.asp.printer import show
from fclp.choice import printer
from fclp.errors import InputError, Source, Unliftable
from fclp.formats import clingo5
from fclp.fuzz.asp_programs import random_text
from fclp.pipeline import from_choice
from fclp.translate import asp_to_choice
from tests.support import asp_to_choice_judges
from tests.support.choice_to_asp_judges import by_clingo, by_definition, read

INSTANCE = 'd(1). d(2). d(a). e(1,2). e(1,a). e(2,0). e(a,"s"). e(a,f(1)).\n'


def parse(text):
    return clingo5.read([Source("test.lp", text)])


def there(text):
    return printer.show(asp_to_choice.translate(parse(text)))


def back(dusa):
    return show(from_choice.to_asp(read(dusa)))


def round_trip(encoding):
    """The instance is added only afterwards."""
    result = back(there(encoding))
    assert by_clingo(parse(INSTANCE + result)) == by_clingo(parse(INSTANCE + encoding)), result
    return [line for line in result.splitlines() if line and not line.startswith("#defined")]


@pytest.mark.parametrize(
    "encoding",
    [
        "#const n = 12.\np(n..n*2-1).",
        "p(X/Y,X\\Y,X**Y) :- e(X,Y).",
        "p(|X|) :- d(X).\nq(-X) :- d(X).",
        "p(X+1) :- d(X).",
        "p(X,Y) :- d(X), d(Y), X < Y.",
        "p(X) :- d(X), X >= 2.",
        "2 { c(X,Y) : e(X,Y) } 3 :- d(X), X != 2.",
        "#const k = 2.\nk { p(X) : d(X) } k.",
        "{ p(X) } :- d(X).\nq :- 2 <= #count { T : p(T) }.",
        "p(X) :- d(X), X >= ().",
        "{ c(X,Y) } :- e(X,Y).\n:- d(X), #count { Y+1 : c(X,Y) } > 1.",
        "p(X) :- d(X), not e(_,X).",
        "1 { c(X,Y) : e(X,Y) } 1 :- d(X).",
        "1 { c(X,1..3) } 1 :- d(X).",
        "1 { c(Y,X) : e(X,Y) } 1 :- d(X).",
        "{ c(X,Y) : e(X,Y) } 1 :- d(X).",
        "1 { c(X,Y) : e(X,Y) } :- d(X).",
        "{ c(X,Y) } :- e(X,Y).\n:- d(X), #count { Y : c(X,Y) } > 1.\nc(1,1).",
        "2 { p(1..3) }.",
        "{ c(X,Y) } :- e(X,Y).\n#edge (X,Y) : c(X,Y), d(X).",
        "{ c(Y) } :- e(_,Y).\nall(X) :- d(X), c(Y) : e(X,Y).",
        "{ p(X) } :- d(X).\n-p(X) :- e(X,2).",
    ],
)
def test_an_encoding_comes_back_as_it_was_and_fits_any_instance(encoding):
    assert round_trip(encoding) == encoding.splitlines()


HEAD = "# @fclp 1 asp\n# @instance hidden\n# @helper h one\n# @const n\n# @show c/2\n"
DATA = "d 1. d 2. e 1 1. e 1 2. e 2 2. f 1 1. f 1 2. f 2 1.\n"
GUARD = "h X is tt :- c X is _. h X is? ff :- d X. #forbid d X, h X is ff."
CHOICE = "c X Y is { tt, ff } :- d X, e X Y. "


@pytest.mark.parametrize(
    "edited",
    [
        "n is { 1, 2 }. c n 1.",
        "n is 1. n is 2. c n 1.",
        "n is 1 :- e 2 1. c n 1.",
        '# @name n_ "n"\nn is 1. c n n_.',
        "c X is? Y :- d X, e X Y. c 2 is? 5. " + GUARD,
        "c X is? Y :- e X Y, e Y X. c X is Y :- f X Y, X > 1. " + GUARD,
        "c X is? Y :- f X Z, e Z Y. h X is tt :- c X is _. h X is? ff :- f X Z. "
        "#forbid f X Z, h X is ff.",
        "h X is tt :- f X X. h X is? ff :- d X. c X 1 :- d X, h X is ff.",
        "h X is tt :- f X _. h 3 is tt. h 3 is? ff. c 1 1 :- h 3 is ff.",
        CHOICE + "one X is 0 :- d X, e X Y, c X Y is tt.",
        CHOICE + "one 0 is Y :- d X, e X Y, c X Y is tt.",
        CHOICE + "one X is Y :- c X Y is tt. c 2 1 is tt.",
        CHOICE + "one X is Y :- d X, e X Y, c X Y is tt. #forbid one 1 is 2.",
    ],
)
def test_an_edited_file_keeps_its_meaning_whatever_its_annotations_say(edited):
    program = read(HEAD + DATA + edited)
    assert by_clingo(from_choice.to_asp(program)) == by_definition(program)


def test_a_symbol_does_not_pass_through_arithmetic_that_clingo_simplifies():
    head = "# @fclp 1 asp\n# @instance hidden\n# @const n\n# @show p/1\n"
    head += "#builtin INT_PLUS plus #builtin INT_MINUS minus #builtin INT_TIMES times n is 0. "
    for term in "plus X n", "minus (plus X 1) 1", "times X 1", "times n X", "minus 0 (minus 0 X)":
        encoding = f"{head}p ({term}) :- d X."
        expected = by_definition(read(encoding + " d 1. d a."))
        assert by_clingo(parse(back(encoding) + "d(1). d(a).")) == expected


def test_an_encoding_is_not_grounded_without_its_instance():
    with pytest.raises(InputError, match="needs the facts of d"):
        back("# @fclp 1 asp\n# @instance hidden\n# @show p/0\np :- d X, X < 4294967296.")


def test_a_power_past_32_bits_is_found():
    dusa = there("b(2;3). big :- b(X), X**20 > 2**30+X. #show big/0.")
    with pytest.warns(Warning, match="32 bits"):
        assert by_clingo(from_choice.to_asp(read(dusa))) == by_definition(read(dusa))


def random_term(rng, depth):
    if not depth:
        return rng.choice(["X", "Y", "n", "2", "3"])
    a, b = random_term(rng, depth - 1), random_term(rng, rng.randrange(depth))
    return rng.choice(
        [f"({a}/{b})", f"({a}\\{b})", f"({a}**2)", f"|{a}|", f"(-{a})", f"({a}..{b})", f"({a}*2)"]
    )


def random_encoding(rng):
    term = random_term(rng, rng.randint(1, 2))
    low, high = rng.choice(["", "1", "1", "2", "n"]), rng.choice(["", "1", "1", "2", "n"])
    atom = rng.choice(["c(X,Y)", "c(Y,X)", "c(X,f(Y))", "c(0,Y)", "c(X,n)", "c(X,Y+1)"])
    more = rng.choice(["", "", "; c(X,2)", "; b(X)"])
    outer = rng.choice(["d(X)", "e(X,_)", "X = 1..n", "e(X,Z)"])
    rules = [
        f"p({term}) :- e(X,Y).",
        f"q(X) :- e(X,Y), not c(X,{term}).",
        f"r(X) :- e(X,Y), X {rng.choice(['<', '<=', '=', '!='])} {term}.",
        "s(X) :- d(X), c(X,Y) : e(X,Y).",
        "t(X) :- d(X), not c(X,_).",
        ":- d(X), #count { Y : c(X,Y) } > 1.",
        ":~ c(X,Y). [X,Y]",
        "c(1,1).",
    ]
    choice = f"{low} {{ {atom} : e(X,Y){more} }} {high} :- {outer}."
    return "\n".join(["#const n = 2.", "u(X) :- d(X).", choice, *rng.sample(rules, 3)])


def test_random_encodings_come_back_with_their_models_and_costs():
    texts = [" ".join(round_trip(random_encoding(Random(seed)))) for seed in range(60)]
    assert any("} 1 :-" in text for text in texts)


@pytest.mark.filterwarnings("ignore::fclp.notes.Note")
def test_random_programs_of_the_whole_language_come_back_with_their_models_and_costs():
    compared = 0
    for seed in range(80):
        text = random_text(Random(seed))
        try:
            dusa = there(text)
        except Unliftable:
            continue
        expected = asp_to_choice_judges.by_clingo(text)
        if expected.total() < asp_to_choice_judges.MOST:
            assert asp_to_choice_judges.by_clingo(back(dusa)) == expected, text
            compared += 1
    assert compared > 40
