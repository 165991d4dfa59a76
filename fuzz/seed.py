#!/usr/bin/env python3
"""Fills fuzz/corpus/ from the repository's grammars, their corpus files and the examples in the manual."""

import hashlib
import re
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# In the order of `GRAMMARS` in src/runtime.rs.
GRAMMARS = [*sorted(ROOT.glob("grammars/*.ll1")), ROOT / "tests/frozen/grammar/everything.ll1"]
CASE = re.compile(rb"^===+ .*?\n(.*?)\n---+$", re.DOTALL | re.MULTILINE)
FENCE = re.compile(rb"^```(ll1|bnf)\b.*?\n(.*?)^```", re.DOTALL | re.MULTILINE)


def add(targets: list[str], seed: bytes) -> None:
    for target in targets:
        folder = ROOT / "fuzz/corpus" / target
        folder.mkdir(parents=True, exist_ok=True)
        (folder / hashlib.sha1(seed).hexdigest()).write_bytes(seed)


def main() -> None:
    for number, grammar in enumerate(GRAMMARS):
        cases = CASE.findall(grammar.with_suffix(".corpus").read_bytes())
        for case in cases:
            add(["repair", "panic", "stop"], bytes([number, 0]) + case)
        add(["ll1", "generator"], grammar.read_bytes())
    for grammar in ROOT.glob("tests/generated/grammars/*"):
        add([grammar.suffix[1:], "generator"], grammar.read_bytes())
    for page in ROOT.glob("docs/*.md"):
        for notation, example in FENCE.findall(page.read_bytes()):
            add([notation.decode(), "generator"], example)


if __name__ == "__main__":
    main()
