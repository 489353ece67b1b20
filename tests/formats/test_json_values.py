"""Python's own decoder is the judge, on text that is shallow enough for it."""

import json
from random import Random

from fclp.formats.json_values import DECODER, deep_value, is_shallow

SCALARS = [0, -12, 1.5, True, None, "", "é", "[[", "]}", '"', "\\", '\\"]', '"["']


def value(random, depth):
    if depth == 0 or random.random() < 0.2:
        return random.choice(SCALARS)
    items = [value(random, depth - 1) for _ in range(random.randrange(4))]
    return items if random.random() < 0.5 else {str(random.choice(SCALARS)): v for v in items}


def outcome(decode, *arguments):
    try:
        return decode(*arguments)
    except json.JSONDecodeError as error:
        # From 3.13 on, Python points at a trailing comma, and not at the bracket after it.
        if "trailing comma" in error.msg:
            return len(error.doc) - len(error.doc[error.pos + 1 :].lstrip())
        return error.pos


def test_values_and_the_places_of_faults_are_pythons():
    random = Random(1)
    for _ in range(3000):
        text = json.dumps(value(random, 4), indent=random.choice([None, 1]))
        for _ in range(random.randrange(3)):
            at = random.randrange(len(text) + 1)
            text = text[:at] + random.choice(["", *'[]{},:" 1']) + text[at + random.randrange(2) :]
        assert outcome(deep_value, text, 0, 50) == outcome(DECODER.raw_decode, text), text


def test_only_brackets_outside_strings_count_as_depth():
    random = Random(2)
    for _ in range(300):
        depth, nested = random.choice([100, 101]), 0
        for _ in range(depth):
            nested = random.choice([[random.choice(SCALARS), nested], {'\\"]': nested}])
        assert is_shallow(json.dumps(nested)) == (depth == 100)
