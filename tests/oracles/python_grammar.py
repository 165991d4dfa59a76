#!/usr/bin/env python3
"""Holds grammars/python.ll1 to the parser of the Python that runs this: python_grammar.py LL1GEN [MUTANTS [SEED]]."""

import ast
import collections
import io
import keyword
import random
import re
import subprocess
import sys
import sysconfig
import token
import tokenize
import warnings
from collections.abc import Iterator
from pathlib import Path

from verdicts import Json, mutate, parse_all

GRAMMAR = "grammars/python.ll1"
LEFT_OUT = {"test", "tests", "idle_test", "site-packages", "dist-packages"}
WORDS = [*keyword.kwlist, *sorted(token.EXACT_TOKEN_TYPES), "x", "1", "''", "b''"]
# The nodes whose extent must be the same in both trees, by their names in each.
NODES = {
    "BinOp": "Binary",
    "Call": "Call",
    "Compare": "Compare",
    "IfExp": "Conditional",
    "Lambda": "Lambda",
    "Attribute": "Attribute",
    "Subscript": "Subscript",
}

Extent = tuple[str, int, int]


def complaint(text: str) -> SyntaxError | None:
    try:
        ast.parse(text, feature_version=(3, 8))
    except SyntaxError as error:
        return error
    return None


def standard_library() -> dict[Path, tuple[str, ast.Module]]:
    root = Path(sysconfig.get_paths()["stdlib"])
    modules = {}
    for path in sorted(root.rglob("*.py")):
        if not LEFT_OUT & set(path.relative_to(root).parts):
            try:
                text = path.read_text(encoding="utf-8")
                modules[path] = (text, ast.parse(text, feature_version=(3, 8)))
            except (SyntaxError, UnicodeDecodeError):
                pass
    return modules


def short_statements(text: str, module: ast.Module) -> Iterator[str]:
    lines = text.split("\n")
    for statement in module.body:
        first = min(node.lineno for node in [statement, *getattr(statement, "decorator_list", [])])
        if statement.end_lineno and 2 <= statement.end_lineno - first <= 25:
            yield "\n".join(lines[first - 1 : statement.end_lineno]) + "\n"


def token_spans(text: str) -> list[tuple[int, int]]:
    starts = [0, 0, *(match.end() for match in re.finditer("\n", text))]
    tokens = tokenize.generate_tokens(io.StringIO(text).readline)
    seen = (it for it in tokens if it.string and it.type != token.COMMENT)
    return [(starts[it.start[0]] + it.start[1], starts[it.end[0]] + it.end[1]) for it in seen]


def their_extents(node: ast.AST, starts: list[int]) -> Iterator[Extent]:
    if isinstance(node, ast.expr) and type(node).__name__ in NODES and node.end_lineno and node.end_col_offset:
        start, end = starts[node.lineno] + node.col_offset, starts[node.end_lineno] + node.end_col_offset
        yield NODES[type(node).__name__], start, end
    if not isinstance(node, ast.JoinedStr):
        for child in ast.iter_child_nodes(node):
            yield from their_extents(child, starts)


def our_extents(node: Json) -> Iterator[Extent]:
    if node.get("node") in NODES.values():
        yield node["node"], node["start"], node["end"]
    for child in node.get("children", []):
        yield from our_extents(child)


def tree_failures(ll1gen: str, texts: list[str]) -> Iterator[str]:
    for text, result in zip(texts, parse_all(ll1gen, GRAMMAR, texts), strict=True):
        starts = [0, 0, *(match.end() for match in re.finditer(b"\n", text.encode()))]
        difference = set(their_extents(ast.parse(text), starts)) ^ set(our_extents(result["tree"]))
        if difference:
            yield f"the trees differ in {sorted(difference)}:\n{text}"


def known_gap(text: str, error: SyntaxError) -> str | None:
    """Which of the gaps listed in grammars/README.md lets this mistake through."""
    line = text.split("\n")[(error.lineno or 1) - 1]
    if "f-string" in error.msg or re.search(r"""\b(f|fr|rf)["']""", line, re.IGNORECASE):
        return "the inside of an f-string"
    if re.search("cannot (assign to|delete)|only single target|illegal target|Maybe you meant '=='", error.msg):
        return "a target in a tuple or brackets"
    if "unicodeescape" in error.msg and "\\N" in text:
        return "the name in \\N{...}"
    if re.search("invalid (octal|decimal|hexadecimal|binary) literal", error.msg):
        return "a number that touches a keyword"
    if re.search("unterminated triple|EOF while scanning triple", error.msg):
        return "three quotes that read as two strings"
    if "unexpected EOF" in error.msg and text.endswith("\\\n"):
        return "a backslash at the very end"
    return None


def mutant_failures(ll1gen: str, mutants: list[str]) -> Iterator[str]:
    counts: collections.Counter[str] = collections.Counter()
    for text, result in zip(mutants, parse_all(ll1gen, GRAMMAR, mutants), strict=True):
        error = complaint(text)
        if error is None:
            # A later CPython accepts some later syntax even when it is asked for 3.8, so this is no failure.
            counts["valid, and rejected" if result["errors"] else "valid, and accepted"] += 1
        elif result["errors"]:
            counts["invalid, and rejected"] += 1
        elif "context managers are only supported" in error.msg:
            # CPython 3.11 says so of `with (a):` too, which 3.8 takes for an expression.
            counts["valid, and accepted"] += 1
        elif gap := known_gap(text, error):
            counts[f"invalid, and let through: {gap}"] += 1
        else:
            yield f"let through ({error}):\n{text}"
    for verdict, count in sorted(counts.items()):
        print(f"{count:6} mutants {verdict}")
    if sum(count for verdict, count in counts.items() if "let through" in verdict) > len(mutants) / 100:
        yield "more than one mutant in a hundred got through"
    if counts["valid, and rejected"] > len(mutants) / 100:
        yield "more than one mutant in a hundred was valid and rejected"


def main(ll1gen: str, count: str = "4000", seed: str = "1") -> int:
    warnings.simplefilter("ignore")
    modules = standard_library()
    accepted = subprocess.run([ll1gen, "parse", GRAMMAR, "--format", "none", *modules], check=False).returncode == 0
    print(f"{len(modules):6} files of Python {sys.version.split()[0]}: {'accepted' if accepted else 'NOT accepted'}")

    chance = random.Random(int(seed))
    statements = [text for module in modules.values() for text in short_statements(*module)]
    # In 3.8 a decorator is a dotted name, which CPython's tree shows as an expression.
    undecorated = chance.sample([text for text in statements if "@" not in text], 1000)
    failures = list(tree_failures(ll1gen, undecorated))
    print(f"{len(undecorated) - len(failures):6} of {len(undecorated)} statements have CPython's expression tree")

    originals = chance.choices(statements, k=int(count))
    failures += mutant_failures(ll1gen, [mutate(text, token_spans(text), WORDS, chance) for text in originals])
    print(*failures, sep="\n", end="", file=sys.stderr)
    return 0 if accepted and not failures else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
