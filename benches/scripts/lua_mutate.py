#!/usr/bin/env python3
"""Write Lua files that each hold one or two token-level syntax mistakes.

A mistake deletes, inserts or replaces one token; a new token comes from the same file.
A draw is kept only if `luac5.4 -p` reports a syntax error for each mistake alone and for
both together. Line numbers are preserved. The same arguments give the same files.
manifest.jsonl names each mutant, its original, and the line of its first mistake.
"""

import argparse
import json
import random
import re
import subprocess
from pathlib import Path

Token = tuple[int, bytes]  # offset, text
Edit = tuple[int, bytes, bytes]  # offset, old text, new text

KINDS = ("delete", "insert", "replace")
LEXEME = re.compile(
    rb"""(?P<skip> \s+ | --\[(?P<c>=*)\[.*?\](?P=c)\] | --[^\n]* )
       | \[(?P<s>=*)\[.*?\](?P=s)\]
       | "(?:\\.|[^"\\])*" | '(?:\\.|[^'\\])*'
       | 0[xX](?:[pP][+-]|[\w.])* | \.?\d(?:[eE][+-]|[\w.])*
       | \w+
       | \.\.\.? | :: | << | >> | // | [=~<>]= | .""",
    re.VERBOSE | re.DOTALL,
)
# luac's grammar errors; its goto, break, vararg and attribute errors do not match.
SYNTAX_ERROR = re.compile(
    rb"stdin:\d+: (?:unexpected symbol|syntax error|[^\n]*? expected)(?: \(to close .*?\))? near "
)


def tokenize(source: bytes) -> list[Token]:
    return [(m.start(), m[0]) for m in LEXEME.finditer(source) if not m["skip"]]


def has_syntax_error(source: bytes) -> bool:
    luac = subprocess.run(["luac5.4", "-p", "-"], input=source, capture_output=True, check=False)
    return bool(SYNTAX_ERROR.search(luac.stderr))


def splice(source: bytes, edits: list[Edit]) -> bytes:
    """Apply the edits, keeping neighbours apart and lines in place."""
    for offset, old, new in sorted(edits, reverse=True):
        before, after = source[:offset], source[offset + len(old) :]
        left = b" " if before[-1:].strip() else b""
        right = b" " if new and after[:1].strip() else b""
        source = before + left + new + b"\n" * old.count(b"\n") + right + after
    return source


def draw(rng: random.Random, tokens: list[Token], mistakes: str, kind: str) -> list[Edit]:
    """Return edits in source order, or none where the second falls outside the file."""
    places = [(rng.randrange(len(tokens)), kind)]
    if mistakes != "one":
        gap = rng.randint(2, 5) if mistakes == "near" else rng.randint(51, 1000)
        places.append((places[0][0] + gap, rng.choice(KINDS)))
    if places[-1][0] >= len(tokens):
        return []
    spare = [text for _, text in tokens if b"\n" not in text]
    return [
        (tokens[at][0], b"" if how == "insert" else tokens[at][1], b"" if how == "delete" else rng.choice(spare))
        for at, how in places
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("out_dir", type=Path)
    parser.add_argument("--count", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument(
        "--mistakes",
        choices=("one", "near", "far"),
        default="one",
        help="one mistake, two 2-5 tokens apart, or two over 50 tokens apart",
    )
    args = parser.parse_args()

    sources = {p.name: p.read_bytes() for p in sorted(args.corpus.glob("*.lua"))}
    tokens = {name: tokenize(s) for name, s in sources.items() if 1000 <= len(s) <= 40000 and s[:1] != b"#"}
    names = [name for name in tokens if len(tokens[name]) > 60]
    if not names:
        parser.error(f"no Lua files of 1-40 KB in {args.corpus}")
    args.out_dir.mkdir(parents=True, exist_ok=True)

    rng = random.Random(args.seed)
    rows: list[dict[str, str | int]] = []
    while len(rows) < args.count:
        name, kind = rng.choice(names), KINDS[len(rows) % 3]
        source, edits = sources[name], draw(rng, tokens[name], args.mistakes, kind)
        mutant = splice(source, edits)
        if not all(map(has_syntax_error, {mutant, *(splice(source, [edit]) for edit in edits)})):
            continue
        path = args.out_dir / f"{len(rows):05}_{name}"
        path.write_bytes(mutant)
        line = source.count(b"\n", 0, edits[0][0]) + 1
        rows.append({"mutant": path.name, "original": name, "kind": kind, "line": line, "mistakes": len(edits)})
    (args.out_dir / "manifest.jsonl").write_text("".join(json.dumps(row) + "\n" for row in rows))


if __name__ == "__main__":
    main()
