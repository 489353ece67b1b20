"""What `clingo --text` prints has the models of the program that it was printed from."""

import subprocess
import sys

import clingo
import pytest

import fclp
from fclp.clingo.ground_text import readable
from fclp.errors import InputError, Source

BASE = "d(1..3). {p(1..3)}. {q(1..2)}. "
PROGRAMS = [
    "a(X) :- d(X), #sum{Y:a(Y); 1,Y:p(Y)} >= X. 1{f(X):f(Y),d(X),Y<X; f(1)}2 :- q(1).",
    "b(X) :- d(X), b(Y):p(Y),Y<X; q(1). m :- m:p(1),q(X); p(1..2):m,q(1). #show m/0. #show b/1.",
    '{r(f(1..2,"#p|,."),1)}. l(X) :- d(X), not r(f(X,_),_). j :- not p(_):q(1). :~ p(_). [1]',
    "a :- p(1..2):q(1). b :- p(1):q(X),p(X+1). c :- q(2), not p(X..X+1):q(X). #show t:p(2;3):a.",
    "e(X):e(Y),d(X),Y<X; e(1) :- q(2). g(X..X+1):q(X),p(X); -h(1,(2,3)).",
    # Its two conditions must stay one element, since one of them depends on the head.
    "a:c(X); b. c(1) :- p(1). c(2) :- a. aux(-1) :- q(1).",
    # clingo drops an element of this aggregate when the head's condition is left as one.
    "r(2):s(X),r(Y); r(1). s(2) :- #count{X:s(X),r(Y)} < 2. {r(1..2); s(1)}.",
]


def _models(text):
    control = clingo.Control(["0", "--opt-mode=enum"], lambda *_: None)
    control.add(text)
    control.ground([("base", [])])
    with control.solve(yield_=True) as models:
        return sorted(sorted(map(str, model.symbols(shown=True))) for model in models)


@pytest.mark.parametrize("rules", PROGRAMS)
def test_both_engines_find_the_models_of_the_original(rules):
    command = [sys.executable, "-m", "clingo", "--text"]
    text = subprocess.run(command, input=BASE + rules, capture_output=True, text=True).stdout
    with pytest.raises(RuntimeError):
        _models(text)
    for engine in ("clingo", "native"):
        found = fclp.solve(fclp.parse(text), engine=engine, opt_mode="enum")
        assert sorted(sorted(map(str, each.atoms)) for each in found) == _models(BASE + rules)


def test_gringos_own_atoms_stay_hidden():
    found = fclp.solve(fclp.parse("{#aux(1)}.\n-a(1,2):-#aux(1).\nb:-not #aux(1).\n"))
    assert sorted(list(map(str, each.atoms)) for each in found) == [["-a(1,2)"], ["b"]]


@pytest.mark.parametrize(
    "text",
    [
        "a|b:-c.",
        "a:-b. c|d:e.",
        "a:-|x|-y>0.",
        "a:-not|x|-y>0,p(|x|-y).",
        "a:-b:|x|-y=0.",
        'p("#delayed(1)"). % #p_a(#p)',
        "%*\n#delayed(1).\n*%",
    ],
)
def test_what_clingo_accepts_is_left_alone(text):
    source = Source("x", text)
    assert readable(source).source is source


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("b:-#delayed(2).", "no line defines #delayed.2."),
        ("#delayed(1) <=> b", "defined twice"),
        ("b:-not #delayed(1).", "negated"),
        ("b:-c|d.", "syntax error"),
        ("b c.", "syntax error"),
    ],
)
def test_an_error_has_its_line(line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        fclp.parse(f"#p_a(#p).\n#delayed(1).\n#delayed(1) <=> {{a}}\n{line}\n", "asp")
    assert caught.value.span.line == 4


def test_hidden_atoms_do_not_change_what_another_file_shows(tmp_path):
    (tmp_path / "a.lp").write_text("{#aux(1)}.")
    (tmp_path / "b.lp").write_text("b.")
    with pytest.raises(InputError, match="no other file can join"):
        fclp.load(tmp_path / "a.lp", tmp_path / "b.lp")
