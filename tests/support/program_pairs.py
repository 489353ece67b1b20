"""Random pairs of ground programs, and what the definition says of a proof about them.

`python -m tests.support.program_pairs 20000` judges that many pairs.
"""

import sys
from collections import Counter
from dataclasses import replace
from random import Random

from fclp.asp.symbols import show_term
from fclp.crosscheck.models import EVERYTHING, levels
from fclp.crosscheck.proof.equivalence import prove
from fclp.crosscheck.proof.simplification import Simplified
from fclp.fuzz.ground_programs import random_ground_program
from fclp.ground import definition, rewrite
from fclp.ground.syntax import Minimize, Output, Program, Rule
from fclp.limits import Deadline
from fclp.terms import Fn


def looping(rng):
    """A few choices under rules that are mostly positive, so that loops and head cycles matter."""
    atoms, derived = range(1, 7), range(3, 7)

    def rule():
        head = tuple(rng.sample(derived, rng.choices((0, 1, 2), (1, 12, 4))[0]))
        body = tuple(x if rng.random() < 0.85 else -x for x in rng.sample(atoms, rng.randint(1, 3)))
        if rng.random() < 0.25:
            weights = tuple(rng.randint(1, 3) for _ in body)
            return Rule(head, body, False, weights, rng.randint(1, sum(weights)))
        return Rule(head, body[: rng.randint(1, 2)], rng.random() < 0.15)

    names = {atom: Fn("p", (atom,)) for atom in atoms}
    costly = tuple(rng.sample(atoms, rng.choice((0, 0, 3))))
    return Program(
        [Rule((1, 2), (), True), *(rule() for _ in range(rng.randint(4, 9)))],
        [Minimize(0, costly, tuple(rng.randint(-2, 3) for _ in costly))],
        [Output(name, (atom,)) for atom, name in names.items() if rng.random() < 0.6],
        names={atom: name for atom, name in names.items() if rng.random() < 0.6},
    )


def tangled(rng):
    """Three atoms that rest on each other, under a disjunction or a choice."""
    inner, names = (2, 3, 4), {atom: Fn("p", (atom,)) for atom in range(1, 5)}
    rules = [Rule((1,), (), True), Rule((2, 3), rng.choice(((), (1,), (-1,))), rng.random() < 0.4)]
    for head in rng.choices(inner, k=rng.randint(3, 5)):
        body = (rng.choice(inner), *rng.choice(((), (), (1,), (-1,))))
        rules.append(Rule((head,), body, rng.random() < 0.25))
    rules += [Rule((), (-rng.choice(inner),))] * (rng.random() < 0.4)
    outputs = [Output(name, (a,)) for a, name in names.items() if a == 1 or rng.random() < 0.4]
    return Program(rules, outputs=outputs, names=names if rng.random() < 0.4 else {})


def changed_rule(rng, rule, atom, new):
    """Rules in the place of one. Some keep the models, and some only seem to."""
    head, body, choice, weights, bound = rule
    flipped = tuple(-x if rng.random() < 0.5 else x for x in body)
    ways = [
        [],
        [rule._replace(choice=not choice)],
        [rule._replace(body=flipped)],
        [rule._replace(head=(*head, atom))],
        [rule, Rule(head, (atom,))],
        [rule, Rule((atom,), head)],
        [rule, Rule((), flipped)],
        [rule._replace(head=(new,), choice=False), Rule(head, (new,), choice)],
        [rule._replace(head=(new,), choice=False), Rule(head, (new,), choice), Rule((new,), head)],
        [
            rule._replace(head=(new,), choice=False),
            Rule(head, (new,), choice),
            Rule((new,), (new,)),
        ],
        [rule, Rule((new,), (atom,), True)],
        [rule, Rule((new,), (), True), Rule((), (new, atom)), Rule((), (-new, -atom))],
    ]
    if weights is not None:
        ways += [[rule._replace(bound=bound + step)] for step in (-1, 1)]
    else:
        ways += [
            [Rule(head, (*body, x), choice) for x in (atom, -atom)],
            [Rule((new,), (), True), *(Rule(head, (*body, x), choice) for x in (new, -new))],
            [Rule((a,), (*body, *(-b for b in head if b != a)), choice) for a in head],
        ]
        if body:
            ways.append([Rule((new,), (-body[0],)), Rule(head, (-new, *body[1:]), choice)])
        if choice and head:
            guess = [Rule((head[0],), (*body, -new)), Rule((new,), (-head[0],))]
            ways.append([*guess, rule._replace(head=head[1:])])
            ways.append([Rule((head[0], new), body), rule._replace(head=head[1:])])
    return rng.choice(ways)


def changed(rng, program):
    new = next(rewrite.fresh_atoms(program))
    atom, kind = rng.randrange(1, max(new, 2)), rng.random()
    if kind < 0.1:
        weight = rng.randint(1, 2)
        terms = rng.choice((((atom,), (weight,)), ((atom, -atom, new, -new), (1, 1, 0, -1))))
        return replace(program, minimize=[*program.minimize, Minimize(0, *terms)])
    if kind < 0.2:
        names = rng.sample(list(program.names.values()), len(program.names))
        return replace(program, names=dict(zip(program.names, names, strict=True)))
    if kind < 0.25 and program.outputs:
        first, *rest = program.outputs
        return replace(program, outputs=[*rest, first._replace(condition=(atom,))])
    rules = list(program.rules)
    if rules:
        at = rng.randrange(len(rules))
        rules[at : at + 1] = changed_rule(rng, rules[at], atom, new)
    return replace(program, rules=rules)


def pair(seed):
    rng = Random(seed)
    make = tangled if seed % 10 == 8 else looping if seed % 2 else random_ground_program
    first = second = make(rng)
    for _ in range(rng.randint(1, 2)):
        second = changed(rng, second)
    return (first, second) if rng.random() < 0.5 else (second, first)


def models(program):
    return Counter(
        (
            frozenset(map(show_term, definition.shown(program, model))),
            tuple(levels(definition.costs(program, model)).items()),
        )
        for model in definition.stable_models(program)
    )


def judged(seed):
    """The verdicts on sets and on multisets. One that the definition contradicts is an error."""
    return judged_pair(pair(seed), seed)


def judged_pair(programs, seed=None):
    one, other = map(models, programs)
    verdicts = []
    for counting in (False, True):
        result = prove(*(Simplified(p, EVERYTHING) for p in programs), counting, Deadline(20))
        if result.difference:
            (atoms, costs), copies = result.difference
            key = atoms, tuple(costs.items())
            right = one[key], other[key]
            assert min(right) == min(copies) < max(copies) <= max(right), seed
            assert (right[0] < right[1]) == (copies[0] < copies[1]), seed
            assert counting or not min(copies), seed
            verdicts.append("different")
        elif result.obstacle:
            assert counting and one.keys() == other.keys(), seed
            verdicts.append("inconclusive")
        else:
            assert one == other if counting else one.keys() == other.keys(), seed
            verdicts.append("equivalent")
    return tuple(verdicts)


if __name__ == "__main__":
    print(Counter(map(judged, range(int(sys.argv[1])))))
