"""The grammar of a computed column. An expression becomes a tree of the few forms here, and is never run as Python."""

import re
from typing import NamedTuple

from ...core import InputError, listed, quoted

FUNCTIONS = ("log", "ln", "log10", "log2", "sqrt", "exp", "abs")
COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
MAX_LETTERS, MAX_TOKENS, MAX_DEPTH = 2_000, 300, 30

_WORD = r"[^\W\d][\w.]*"
_TOKEN = re.compile(
    rf"""(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
    |(?P<word>{_WORD})
    |(?P<column>`(?:[^`]|``)*`)
    |(?P<text>"[^"]*"|'[^']*'|“[^”]*”)
    |(?P<sign>\*\*|[<>=!]=|<>|[-+*/%^<>=()&|−×÷≤≥≠])
    |(?P<stray>\S)""",
    re.VERBOSE,
)
_SPELLINGS = {"^": "**", "=": "==", "<>": "!=", "&": "and", "|": "or", "−": "-", "×": "*", "÷": "/"}
_SPELLINGS |= {"≤": "<=", "≥": ">=", "≠": "!="}
_LOGIC = ("and", "or", "not")
# How tightly each sign holds what stands beside it.
_NOT, _COMPARE, _MINUS = 3, 4, 7
_GRIP = {"or": 1, "and": 2, "+": 5, "-": 5, "*": 6, "/": 6, "%": 6, "**": 8} | dict.fromkeys(COMPARISONS, _COMPARE)
_TICKS = "Put a name that has spaces or signs in back ticks, as in `body mass`."


class Node(NamedTuple):
    """A token, and then a branch of the tree."""

    kind: str  # "number", "text", "column", "function" or "sign"
    value: str
    parts: tuple["Node", ...] = ()


def spelled(column: object) -> str:
    """A column's name as an expression must write it."""
    name = str(column)
    plain = re.fullmatch(_WORD, name) and name.lower() not in _LOGIC
    return name if plain else f"`{name.replace('`', '``')}`"


def parse(expression: str) -> Node:
    if not isinstance(expression, str) or not expression.strip():
        raise InputError("Write an expression, such as log(dose) or after - before.")
    if len(expression) > MAX_LETTERS:
        raise InputError(f"The expression is longer than the limit of {MAX_LETTERS:,} characters. Split it up.")
    tokens = [_token(match) for match in _TOKEN.finditer(expression)]
    if len(tokens) > MAX_TOKENS:
        raise InputError(f"The expression is too long: it has over {MAX_TOKENS} names, numbers and signs. Split it up.")
    parser = _Parser(tokens[::-1])
    tree = parser.expression(0, 0)
    if parser.left:
        raise parser.unexpected()
    return tree


def _token(match: re.Match[str]) -> Node:
    kind, written = str(match.lastgroup), match.group()
    if kind == "stray":
        advice = "Write decimals with a point, and give a function one argument." if written == "," else _TICKS
        if written in "`\"'“":
            raise InputError(f"The {written} at character {match.start() + 1} of the expression is never closed.")
        shown = written if written.isprintable() else ascii(written)[1:-1]
        raise InputError(f"An expression can't hold {quoted(shown)} (character {match.start() + 1}). {advice}")
    if kind == "word":
        return Node("sign", written.lower()) if written.lower() in _LOGIC else Node("word", written)
    if kind == "column":
        return Node(kind, written[1:-1].replace("``", "`"))
    return Node(kind, written[1:-1] if kind == "text" else _SPELLINGS.get(written, written))


class _Parser:
    """By precedence climbing."""

    def __init__(self, backwards: list[Node]) -> None:
        self.left = backwards

    def next_sign(self) -> str:
        return self.left[-1].value if self.left and self.left[-1].kind == "sign" else ""

    def unexpected(self) -> InputError:
        if not self.left:
            return InputError("The expression ends too soon: a value or a closing bracket is missing.")
        advice = "" if self.next_sign() else f" Is a sign such as * missing before it? {_TICKS}"
        return InputError(f"In the expression, {quoted(self.left[-1].value)} is out of place.{advice}")

    def expression(self, grip: int, depth: int) -> Node:
        if depth > MAX_DEPTH:
            raise InputError(f"The expression is nested too deeply: the limit is {MAX_DEPTH} levels. Split it up.")
        tree, compared = self.operand(depth + 1), None
        while _GRIP.get(sign := self.next_sign(), 0) > grip:
            self.left.pop()
            right = self.expression(_MINUS if sign == "**" else _GRIP[sign], depth + 1)
            if compared and sign in COMPARISONS:  # 1 < x < 3
                tree = Node("sign", "and", (tree, Node("sign", sign, (compared, right))))
            else:
                tree = Node("sign", sign, (tree, right))
            compared = right if sign in COMPARISONS else None
        return tree

    def operand(self, depth: int) -> Node:
        if not self.left or self.next_sign() not in ("", "(", "-", "+", "not"):
            raise self.unexpected()
        token = self.left.pop()
        if token.kind == "word" and self.next_sign() == "(":
            if token.value.lower() not in FUNCTIONS:
                raise InputError(f"There is no function {quoted(token.value)}, only {listed(FUNCTIONS)}. {_TICKS}")
            return Node("function", token.value.lower(), (self.operand(depth),))
        if token.kind != "sign":
            return Node("column", token.value) if token.kind == "word" else token
        if token.value == "not":
            return Node("sign", "not", (self.expression(_NOT, depth),))
        if token.value != "(":
            return Node("sign", token.value, (Node("number", "0."), self.expression(_MINUS, depth)))
        inner = self.expression(0, depth)
        if self.next_sign() != ")":
            raise self.unexpected()
        self.left.pop()
        return inner
