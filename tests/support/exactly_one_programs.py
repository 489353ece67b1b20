"""Random programs in which other rules choose or derive the atoms of an "exactly one"."""

import re
from random import Random

_DOMAINS = (
    "d(1..2). v(1..3).",
    "d(1;2). v(1;2;3).",
    "d(1..n-1). v(1..n).",
    "d(1). d(2). v(X) :- d(X). v(3).",
    "d(1..2). v(X) :- X = 0..3, not bad(X). bad(0).",
    "d(1..2). v(1;a;f(2)).",
    "d(1). { d(2) }. v(1..3).",
)
# In these, `<K|V>` is the atom with a key and a value, whichever way round its arguments are.
_OWNERS = (
    "1 { <X|Y> : v(Y) } 1 :- d(X).",
    "1 { <X|Y> : v(Y) } 1 :- d(X).",
    "{ <X|1..3> } = 1 :- d(X).",
    "1 { <X|1..n> } 1 :- X = 1..2.",
    "1 { <X|1>; <X|2>; <X|a> } 1 :- d(X).",
    "1 { <X|Y> : e(X,Y) } 1 :- d(X).",
    "1 { <X|Y> : e(X,Y) } 1 :- e(X,_).",
    "1 { <X|Y> : v(Y), Y != X } 1 :- d(X), not g(X,_).",
    "1 { <X|Y> : v(Y) } 1 :- d(X), on(X).",
    "1 { <X|Y> : v(Y), not on(Y); <X|0> } 1 :- d(X).",
    "1 { <X|Y+1> : d(Y) } 1 :- d(X).",
    "1 { <X|Y> : v(Y) } 1 :- d(X), 1 { on(Z) }.",
    "1 { <X|Y> : v(Y) } 1 :- r(X), d(X).",
    "1 { <X|Y> : d(X) } 1 :- v(Y), Y != 3.",
    "1 { <n|Y> : v(Y) } 1.",
    "1 { <1|1..2> } 1.",
    "1 { <f(X)|Y> : v(Y) } 1 :- d(X).",
    "1 { <X+2|Y> : v(Y) } 1 :- d(X).",
)
_OTHERS = (
    "<X|Y> :- g(X,Y).",
    "<X|Y> :- g(X,Y).",
    "<X|Y> :- g(X,Y), d(X), v(Y).",
    "<X|Y> :- g(X,Y), on(X).",
    "<X|1> :- on(X), d(X).",
    "<X|n> :- d(X), not on(X).",
    "<X|Y> :- <Z|Y>, e(Z,X), d(X), v(Y).",
    "<X+1|Y> :- <X|Y>, d(X+1), v(Y).",
    "<X-1|Y> :- g(X,Y).",
    "<1|2>.",
    "<0|1>.",
    "<0|1>. <0|2>.",
    "<2|4>.",
    "<0|1..2> :- on(1).",
    "<X|N> :- d(X), N = { on(Z) }.",
    "<X|1> :- e(X,_), e(_,1).",
    "{ <X|Y> } :- g(X,Y).",
    "{ <X|Y> : v(Y) } :- d(X).",
    "{ <X|1> } :- d(X), on(X).",
    "{ <X|Y> : d(X) } 1 :- v(Y).",
    "1 { <X|Y> : e(X,Y) } 2.",
    "2 #sum { Y,X : <X|Y> : d(X), v(Y) } 4.",
    "<X|1> ; off(X) :- d(X).",
    "#external <1|3>. [free]",
)
_READERS = (
    ":- <X|Y>, <Z|Y>, X < Z.",
    "q(X) :- d(X), not <X|1>.",
    "q(Y) :- v(Y), not <_|Y>.",
    "q(X) :- d(X), not not <X|2>.",
    "q(N) :- N = #count { Y : <X|Y> }.",
    "q(0) :- <X|1> : d(X).",
    "q(1) :- 2 { <X|Y> }.",
    "r(Y) :- <X|Y>, r(X).",
    "-<1|1> :- on(1).",
    ":~ <X|Y>. [Y@1,X]",
    "#show p/2. #show on/1.",
    "#show. #show at(X,Y) : <X|Y>.",
    "#show p/2. #show <Y|X> : <X|Y>, on(X).",
)


def random_program(rng: Random) -> str:
    def pairs(name: str, most: int) -> str:
        rows = ((rng.choice("1122223"), rng.choice("1112234")) for _ in range(rng.randint(1, most)))
        return " ".join(f"{name}({key},{value})." for key, value in rows)

    rules = [
        *rng.sample(_OWNERS, rng.choice((1, 1, 1, 2))),
        *rng.sample(_OTHERS, rng.choice((0, 1, 1, 1, 2))),
        *rng.sample(_READERS, rng.randint(0, 2)),
    ]
    rng.shuffle(rules)
    atom = rng.choice((r"p(\1,\2)", r"p(\2,\1)"))
    given = ["#const n = 3.", rng.choice(_DOMAINS), pairs("e", 5), pairs("g", 2), "r(1)."]
    guess = ["{ on(1..2) }."] if "on(" in "".join(rules) else []
    return re.sub(r"<([^ |]+)\|([^ >]+)>", atom, "\n".join([*given, *guess, *rules, ""]))
