"""A small Scheme in the `frames` model, to try `evaldiff check` on.

    evaldiff check --command 'python3 examples/interpreter.py {}'
    evaldiff check --command 'python3 examples/interpreter.py --batch' --batch
"""

from __future__ import annotations

import math
import re
import sys
from collections.abc import Callable

Term = Value = object
UNFILLED = object()


class Frame(dict):
    def __init__(self, bindings: object, parent: Frame | None) -> None:
        super().__init__(bindings)
        self.parent = parent

    def holding(self, name: str) -> Frame:
        frame = self
        while name not in frame:
            frame = frame.parent
            if frame is None:
                raise NameError(f"{name} is unbound")
        return frame


class Pair:
    def __init__(self, car: Value, cdr: Value) -> None:
        self.car, self.cdr = car, cdr


class Closure:
    def __init__(self, parameters: list, body: list, env: Frame) -> None:
        self.parameters, self.body, self.env = parameters, body, env


class Tail(tuple):
    """An expression and its environment, left for the caller's loop to evaluate."""


def read(text: str) -> list:
    lists: list[list] = [[]]
    for token in re.findall(r"[()']|[^\s()']+", text):
        if token == "(":
            lists.append([])
            continue
        if token == ")":
            term = lists.pop()
        elif re.fullmatch(r"-?\d+", token):
            term = int(token)
        else:
            term = {"#t": True, "#f": False}.get(token, sys.intern(token))
        if lists[-1][-1:] == ["'"]:
            term = ["quote", term]
            lists[-1].pop()
        lists[-1].append(term)
    return lists[0]


def evaluate(term: Term, env: Frame) -> Value:
    while type(term) is list:
        head, operands = term[0], term[1:]
        if type(head) is str and head in FORMS:
            result = FORMS[head](env, *operands)
        else:
            result = call(evaluate(head, env), [evaluate(operand, env) for operand in operands])
        if type(result) is not Tail:
            return result
        term, env = result
    if type(term) is not str:
        return term
    value = env.holding(term)[term]
    if value is UNFILLED:
        raise NameError(f"{term} is not filled yet")
    return value


def call(procedure: Value, arguments: list) -> Value:
    if type(procedure) is not Closure:
        return procedure(*arguments)
    names = procedure.parameters
    if "." in names:
        fixed = len(names) - 2
        names = names[:fixed] + names[-1:]
        arguments = arguments[:fixed] + [to_list(arguments[fixed:])]
    if len(names) != len(arguments):
        raise TypeError("the wrong number of arguments")
    return sequence(Frame(zip(names, arguments), procedure.env), *procedure.body)


def finish(result: Value) -> Value:
    return evaluate(*result) if type(result) is Tail else result


def sequence(env: Frame, *body: Term) -> Tail:
    for term in body[:-1]:
        evaluate(term, env)
    return Tail((body[-1], env))


def holds(test: Term, env: Frame) -> bool:
    return evaluate(test, env) is not False


def define(env: Frame, target: Term, *body: Term) -> None:
    if type(target) is list:
        env[target[0]] = Closure(target[1:], body, env)
    else:
        env[target] = evaluate(body[0], env)


def assign(env: Frame, name: str, term: Term) -> None:
    value = evaluate(term, env)
    env.holding(name)[name] = value


def let(env: Frame, bindings: Term, *body: Term) -> Value:
    if type(bindings) is str:
        name, bindings, body = bindings, body[0], body[1:]
        loop = FORMS["rec"](env, name, ["lambda", [bound for bound, _ in bindings], *body])
        return call(finish(loop), [evaluate(init, env) for _, init in bindings])
    return sequence(Frame([(name, evaluate(init, env)) for name, init in bindings], env), *body)


def let_star(env: Frame, bindings: list, *body: Term) -> Tail:
    for name, init in bindings:
        env = Frame([(name, evaluate(init, env))], env)
    return sequence(Frame([], env), *body)


def letrec(env: Frame, bindings: list, *body: Term, fills: Callable = list) -> Tail:
    env = Frame([(name, UNFILLED) for name, _ in bindings], env)
    for name, value in fills((name, evaluate(init, env)) for name, init in bindings):
        env[name] = value
    return sequence(env, *body)


def cond(env: Frame, *clauses: list) -> Value:
    for test, *body in clauses:
        if test == "else" or holds(test, env):
            return sequence(env, *body)


def conjunction(env: Frame, *terms: Term) -> Value:
    return all(holds(term, env) for term in terms[:-1]) and Tail((terms[-1], env))


def disjunction(env: Frame, *terms: Term) -> Value:
    for term in terms[:-1]:
        if (value := evaluate(term, env)) is not False:
            return value
    return Tail((terms[-1], env))


def quoted(term: Term) -> Value:
    if type(term) is not list:
        return term
    # A literal is one object, however often it is evaluated.
    return LITERALS.setdefault(id(term), to_list([quoted(item) for item in term]))


def to_list(items: list | tuple) -> Value:
    return Pair(items[0], to_list(items[1:])) if items else ()


def items_of(value: Value) -> list:
    return [] if value == () else [value.car, *items_of(value.cdr)]


def numbers(*values: Value) -> tuple[int, ...]:
    if any(type(value) is not int for value in values):
        raise TypeError("not a number")
    return values


def index(vector: Value, position: Value) -> int:
    if type(vector) is not list or numbers(position)[0] < 0:
        raise TypeError("not a vector and an index")
    return position


LITERALS: dict[int, Value] = {}

FORMS: dict[str, Callable] = {
    "quote": lambda env, term: quoted(term),
    "lambda": lambda env, parameters, *body: Closure(parameters, body, env),
    "if": lambda env, test, yes, no=None: Tail((yes if holds(test, env) else no, env)),
    "when": lambda env, test, *body: sequence(env, *body) if holds(test, env) else None,
    "rec": lambda env, name, init: letrec(env, [[name, init]], name),
    "letrec*": lambda env, *parts: letrec(env, *parts, fills=iter),
    "define": define,
    "set!": assign,
    "begin": sequence,
    "let": let,
    "let*": let_star,
    "letrec": letrec,
    "cond": cond,
    "and": conjunction,
    "or": disjunction,
}

BUILTINS: dict[str, Callable] = {
    "+": lambda *xs: sum(numbers(*xs)),
    "*": lambda *xs: math.prod(numbers(*xs)),
    "-": lambda x, *xs: numbers(x)[0] - sum(numbers(*xs)) if xs else -numbers(x)[0],
    "<": lambda *xs: all(x < y for x, y in zip(numbers(*xs), xs[1:])),
    "=": lambda *xs: len(set(numbers(*xs))) == 1,
    "abs": lambda x: abs(*numbers(x)),
    "not": lambda x: x is False,
    "eq?": lambda x, y: x is y,
    "cons": Pair,
    "car": lambda pair: pair.car,
    "cdr": lambda pair: pair.cdr,
    "set-car!": lambda pair, x: (pair.car, setattr(pair, "car", x))[1],
    "list": lambda *xs: to_list(xs),
    "length": lambda xs: len(items_of(xs)),
    "null?": lambda x: x == (),
    "map": lambda f, xs, *more: to_list(
        [finish(call(f, list(row))) for row in zip(*map(items_of, (xs, *more)))]
    ),
    "apply": lambda f, *xs: call(f, [*xs[:-1], *items_of(xs[-1])]),
    "vector": lambda *xs: list(xs),
    "vector-ref": lambda vector, k: vector[index(vector, k)],
    "vector-set!": lambda vector, k, x: vector.__setitem__(index(vector, k), x),
    "display": lambda x: print(x, end=""),
}


def run(text: str) -> Value:
    """The value of the program's last form. Each program gets a global frame of its own."""
    LITERALS.clear()
    return finish(sequence(Frame(BUILTINS, None), *read(text)))


def serve() -> None:
    for line in sys.stdin:
        try:
            print("#value", run(line), flush=True)
        except Exception as error:
            print("#error", error, flush=True)


def main() -> None:
    if sys.argv[1] == "--batch":
        serve()
    else:
        with open(sys.argv[1]) as file:
            print(f"\n{run(file.read())}")


if __name__ == "__main__":
    main()
