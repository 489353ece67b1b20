"""Words that every JavaScript object has as properties, on which Dusa fails."""

import re

import pytest

import fclp
from fclp.notes import collected

# What node prints for `Object.getOwnPropertyNames(Object.prototype)`.
NAMES = ["constructor", "hasOwnProperty", "isPrototypeOf", "propertyIsEnumerable", "toString"]
NAMES += ["valueOf", "toLocaleString", "__proto__", "__defineGetter__", "__defineSetter__"]
NAMES += ["__lookupGetter__", "__lookupSetter__"]


def converted(text, format="asp", **options):
    with collected() as notes:
        return fclp.convert(fclp.parse(text, format), "dusa", **options), notes


def words(dusa):
    """The names and strings that Dusa reads."""
    return set(re.findall(r'"[^"]*"|\w+', re.sub("# .*", "", dusa)))


def atoms(dusa):
    [solution] = fclp.solve(fclp.parse(dusa, "dusa"), engine="native")
    return set(map(str, solution.atoms))


@pytest.mark.parametrize("ground", [False, True])
@pytest.mark.parametrize("name", NAMES)
def test_such_a_name_is_changed_and_shown_as_it_was(name, ground):
    facts = {f"{name}(1)", f"p({name})", f"p({name}(2))", f"p({name}_)"}
    text = "".join(f"{fact}. " for fact in sorted(facts)) + "q(X) :- p(X), p(Y), p(Z), X < Y < Z."
    dusa, notes = converted(text, ground=ground)
    assert words(dusa).isdisjoint([name, f'"{name}"'])
    assert (atoms(dusa), notes) == ({*facts, f"q({name})"}, [])


def test_an_instance_is_renamed_as_its_encoding_is():
    encoding, _ = converted("q(X) :- valueOf(X), X < toString. #show q/1. #defined valueOf/1.")
    instance = "valueOf(constructor). valueOf(toString). valueOf(toStrin)."
    facts, _ = converted(instance, encoding=fclp.parse(encoding))
    assert words(encoding + facts).isdisjoint([*NAMES, *(f'"{name}"' for name in NAMES)])
    assert atoms(encoding + facts) == {"q(constructor)", "q(toStrin)"}


@pytest.mark.parametrize("name", NAMES)
def test_such_a_string_stays_and_gets_one_located_note(name):
    dusa, [note] = converted(f'a.\np(f("{name}")).\nq :- p("{name}").')
    assert f'"{name}"' in words(dusa)
    assert note.startswith("<string>:2:") and f'the string "{name}"' in note


@pytest.mark.parametrize("text", ["valueOf 1.", "p (valueOf 1).", "p :- valueOf."])
def test_a_dusa_program_keeps_its_names_and_gets_a_note(text):
    dusa, [note] = converted(text, "dusa")
    assert dusa.strip() == text and "the name valueOf" in note


@pytest.mark.parametrize(
    "text",
    [
        'p "a constructor".',
        "p toString.",
        "#builtin INT_PLUS valueOf\np (valueOf 1 2).",
        "# valueOf",
    ],
)
def test_what_dusa_runs_gets_no_note(text):
    assert converted(text, "dusa")[1] == []
