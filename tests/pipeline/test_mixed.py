"""An aspif file beside ASP text, against clingo on the same files."""

from random import Random

import clingo
import pytest

import fclp

pytestmark = pytest.mark.filterwarnings("ignore::fclp.notes.Note")

# {a; b}. c :- a. The atom 4 is a hidden copy of b.
RULES = "1 1 2 1 2 0 0\n1 0 1 3 0 1 1\n1 0 1 4 0 1 2\n4 1 a 1 1\n4 1 c 1 3\n"
GROUND = [
    *("4 4 t(1) 1 2", "4 1 n 1 -2", "4 1 m 2 1 4\n4 1 m 1 -1", "4 1 f 0", "4 1 7 1 4", "4 1 z 1 3"),
    *("5 5 2\n4 1 e 1 5", "2 0 2 1 1 -2 1", "6 1 -4", "1 0 1 6 1 2 2 1 1 2 1\n4 1 w 1 6"),
]
TEXT = [
    *(
        "d :- c.",
        "g(X) :- t(X).",
        "{ x }. a :- x.",
        ":- not a, not n.",
        "h :- b.",
        "e.",
        "-a :- m.",
    ),
    *("c :- d.", "aux(1..4).", ":~ a. [1,1]", "#show d/0.", "#show.", "#show c/0.", "#show 5 : f."),
    *("n :- w.", "t(2).", "y :- z, not e."),
]


def saved(folder, texts):
    paths = [folder / f"{at}" for at in range(len(texts))]
    for path, text in zip(paths, texts, strict=True):
        path.write_text(text, encoding="utf-8")
    return paths


def by_clingo(paths):
    control = clingo.Control(["0", "--opt-mode=enum", "--warn=none"])
    for path in paths:
        control.load(str(path))
    control.ground()
    with control.solve(yield_=True) as models:
        return sorted((sorted({*map(str, m.symbols(shown=True))}), sum(m.cost)) for m in models)


@pytest.mark.parametrize("seed", range(25))
def test_the_models_are_clingos(seed, tmp_path):
    rng = Random(seed)
    texts = ["\n".join(rng.sample(TEXT, 3)) for _ in range(rng.randint(1, 2))]
    ground = "asp 1 0 0\n" + RULES + "\n".join(rng.sample(GROUND, 4)) + "\n0\n"
    texts.insert(rng.randint(0, len(texts)), ground)
    paths = saved(tmp_path, texts)
    program = fclp.load(*paths)
    for engine in ("native", "clingo"):
        solutions = fclp.solve(program, engine=engine, opt_mode="enum")
        assert sorted((sorted(s.atoms), sum(s.costs.values())) for s in solutions) == by_clingo(
            paths
        )


@pytest.mark.parametrize(
    ("more", "text", "cause"),
    [
        ("4 4 t(k) 0\n", "#const k = 1.", "its k cannot become a constant"),
        ("4 1 z 1 3\n", "z.", "c and z are one atom"),
        ("", "p 1.", "need one format"),
    ],
)
def test_what_has_no_exact_text_is_refused(more, text, cause, tmp_path):
    with pytest.raises(fclp.Error, match=cause):
        fclp.load(*saved(tmp_path, [f"asp 1 0 0\n{RULES}{more}0\n", text]))
