from random import Random

import pytest

from fclp.asp.printer import show
from fclp.choice.printer import show as show_dusa
from fclp.fuzz.choice_programs import random_program
from fclp.translate.choice_to_asp import translate
from fclp.translate.choice_to_asp.analysis import analyse
from fclp.translate.choice_to_asp.arithmetic import obstacle
from tests.support.choice_to_asp_judges import by_clingo, by_definition, clingo_models, read

BUILTINS = (
    "#builtin INT_PLUS plus #builtin INT_MINUS minus #builtin INT_TIMES times #builtin NAT_SUCC s "
    "#builtin NAT_ZERO z\n"
)
MIXED = 'v 0. v 2. v -1. v k. v "x". v "y". v (f 1). v (). '
CONVERTED = "# @fclp 1 asp\n"


def choice_to_asp(program):
    analysis = analyse(program)
    assert obstacle(analysis) is None
    return translate(analysis)


def exact_lines(text):
    program = read(text)
    translation = choice_to_asp(program)
    assert by_clingo(translation) == by_definition(program)
    return show(translation).splitlines()


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("v 1. p (plus X 1) :- v X.", "p(X+1) :- v(X)."),
        ("v 1. p (times (plus X 1 z) X) :- v X.", "p((X+1+0)*X) :- v(X)."),
        ("v 1. p Y :- v X, Y == plus X 1, Y < 5.", "p(Y) :- v(X), Y = X+1, Y < 5."),
        ("v 1. p X :- v Y, minus 7 X is Y.", "p(7-Y) :- v(Y)."),
        ("v (f 1 2). p X :- v (f X Y), X < Y.", "p(X) :- v(f(X,Y)), X < Y."),
        (MIXED + "p (plus X 0) :- v X.", "p(X+0) :- v(X), #inf < X < ()."),
        (MIXED + "p (times 0 X) :- v X.", "p(0*X) :- v(X), #inf < X < ()."),
        (MIXED + "p (plus X) :- v X.", "p(X) :- v(X)."),
        (MIXED + "p (s X) :- v X.", "p(X+1) :- v(X), #inf < X < (), X >= 0."),
        (MIXED + "p X :- v Y, s X is Y.", "p(Y-1) :- v(Y), #inf < Y < (), Y > 0."),
        (MIXED + 'p X :- v X, X > "x".', 'p(X) :- v(X), "" <= X < (#inf,), X > "x".'),
        (MIXED + "p X :- v X, X != f _.", "p(X) :- v(X), #false : X = f(_)."),
        (MIXED + "p :- v X, plus X 1 is _.", "p :- v(X), #inf < X < ()."),
        (
            "v 2000000001. w 2. p X :- w Y, v X, times (minus X 2000000000) 2 is Y.",
            "p(X) :- w(Y), v(X), V1 = X-2000000000, Y = V1*2.",
        ),
        ("p X Y :- v X, v Y, X < 2, X < Y.", "#defined v/1."),
        ("v 1. c X is { a, b } :- v X.", "1 { c(X,a); c(X,b) } 1 :- v(X)."),
        ("v 1. v 2. c 1 is X :- v X.", ":- c(X,_), 2 { c(X,V) }."),
        ("c is { 1, 2 }. #demand c is X.", ":- not c(_)."),
        ("c 1 is { 1, 2 }. #demand c X is X.", ":- not demand_met."),
        ("c is? 1. # why\nc is? 2.", "{ c(1) }.  % why"),
    ],
)
def test_the_translation_is_exact_and_reads_well(text, line):
    assert line in exact_lines(BUILTINS + text)


@pytest.mark.parametrize(
    ("text", "needed"),
    [
        ("c 1 is 1. c 2 is 1.", False),
        ("c 1 is 1. c 1 is 2.", True),
        ("d 1 is { 1, 2 }. c X is (f Y) :- d X is Y.", False),
        ("d 1 is 1. d 2 is 2. c is Y :- d _ is Y.", True),
        ("d 1 1. d 1 2. c X is Y :- d X Y.", True),
    ],
)
def test_at_most_one_is_written_only_where_it_can_fail(text, needed):
    assert any("2 { c(" in line for line in exact_lines(text)) == needed


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("r is? ff. p :- r is ff.", ["p :- not r."]),
        ("d 1. r X is? ff :- d X. p :- d Y, r Y is ff.", ["p :- d(Y), not r(Y)."]),
        ("r is { tt, ff }. p :- r is tt. #forbid r is ff.", ["{ r }.", "p :- r.", ":- not r."]),
        ("q is { tt, ff }. r is? ff :- q is tt. p :- r is ff.", ["{ q }.", "p :- r(ff)."]),
        ("d 1. r X is? ff :- d X. p :- r 2 is ff.", ["p :- r(2,ff)."]),
        ("d 1. r X is? ff :- d X. p :- d _, r _ is ff.", ["p :- d(_), r(_,ff)."]),
        ("d 1 2. r is? ff :- d X X. p :- d _ _, r is ff.", ["p :- d(_,_), r(ff)."]),
        ("r is? ff. r is? tt. p :- r is ff.", ["p :- r(ff)."]),
    ],
)
def test_a_truth_attribute_is_a_plain_atom_only_where_a_default_covers_it(text, lines):
    assert set(lines) <= set(exact_lines(f"{CONVERTED}# @show p/0\n{text}"))


def test_original_names_come_back():
    annotations = '# @name p_2 "p"\n# @name neg_p "-p"\n# @name pair ""\n'
    shows = "# @show p/0\n# @show p_2/1\n# @show neg_p/0\n"
    lines = exact_lines(f"{CONVERTED}{annotations}{shows}p. p_2 (pair 1 2). neg_p.")
    assert {"p((1,2)).", "#show p/1.", "#show -p : neg_p."} <= set(lines)


@pytest.mark.parametrize(
    ("annotation", "classes"),
    [("# @project a/1", 2), ("# @project X :- a is X.\n# @project Y :- b is Y.", 3)],
)
def test_projection_is_kept(annotation, classes):
    program = read(f"a is {{ 1, 2 }}. b is {{ 1, 2 }}.\n{annotation}\n")
    assert len(clingo_models(choice_to_asp(program), project=True)) == classes


def test_random_programs_keep_their_solutions_and_costs():
    for seed in range(300):
        program = random_program(Random(seed), costs=seed % 2)
        assert by_clingo(choice_to_asp(program)) == by_definition(program), show_dusa(program)


def random_truth_program(rng):
    def atom(bound):
        return rng.choice(["p", "q", "r 1", "r 2", *["r X"] * 2 * bound])

    rules = ["d 1. d 2. e 1."]
    for _ in range(rng.randint(2, 6)):
        body = rng.choice([[], [], ["d X"], ["e X"], ["d X", "X > 1"]])
        bound = bool(body)
        for _ in range(rng.randint(0, 2)):
            name, value = atom(bound), rng.choice(["tt", "ff"])
            if value == "ff" and rng.random() < 0.8:
                given = body[: rng.choice([len(body), len(body), bound])]
                rules.append(f"{name} is? ff{' :- ' * bool(given)}{', '.join(given)}.")
            body.append(f"{name} is {value}")
        head = f"{atom(bound)} {rng.choice(['is tt', 'is { tt, ff }', 'is? { ff, tt }'])}"
        rules.append(f"{head}{' :- ' * bool(body)}{', '.join(body)}.")
    defaults = "p is? ff :- e 2. q is? ff :- e 2. r 3 is? ff."
    return f"{CONVERTED}# @show p/0\n# @show q/0\n# @show r/1\n{defaults}\n" + "\n".join(rules)


def test_random_truth_attributes_keep_their_solutions():
    texts = ["\n".join(exact_lines(random_truth_program(Random(seed)))) for seed in range(200)]
    assert 0 < sum("ff" in text for text in texts) < len(texts) / 2
