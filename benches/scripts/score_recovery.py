#!/usr/bin/env python3
"""Score `ll1gen parse` on the mutants that lua_mutate.py wrote, and print one line of JSON.

Each figure is a percentage of the mutants:
  exact     as many errors as there are mistakes
  spurious  more errors than mistakes
  silent    no error at all
  restored  the repaired token kinds equal the original file's
  line      the first error starts on the line of the first mistake
  lossless  the tree's tokens spell the input byte for byte
"""

import argparse
import json
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any


def parse(command: list[str], files: list[Path]) -> Iterator[dict[str, Any]]:
    for at in range(0, len(files), 50):
        batch = files[at : at + 50]
        run = subprocess.run([*command, *batch], capture_output=True, check=False)
        lines = run.stdout.splitlines()
        if run.returncode not in (0, 1) or len(lines) != len(batch):
            sys.exit(f"ll1gen exited {run.returncode} with {len(lines)} results for {len(batch)} files")
        yield from map(json.loads, lines)


def leaves(tree: dict[str, Any]) -> Iterator[dict[str, Any]]:
    stack = [tree]
    while stack:
        element = stack.pop()
        if "token" in element:
            yield element
        else:
            stack.extend(reversed(element["children"]))


def kinds(tree: dict[str, Any]) -> list[str]:
    return [leaf["token"] for leaf in leaves(tree) if not leaf.get("trivia") and not leaf.get("skipped")]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("ll1gen")
    parser.add_argument("grammar")
    parser.add_argument("corpus", type=Path)
    parser.add_argument("mutants", type=Path)
    parser.add_argument("--recovery", default="repair")
    args = parser.parse_args()
    sys.setrecursionlimit(20000)

    command = [args.ll1gen, "parse", args.grammar, "--format", "json", "--recovery", args.recovery]
    rows = [json.loads(line) for line in (args.mutants / "manifest.jsonl").read_text().splitlines()]
    names = sorted({row["original"] for row in rows})
    wanted = {}
    for name, result in zip(names, parse(command, [args.corpus / name for name in names]), strict=True):
        if result["errors"]:
            sys.exit(f"the grammar rejects the valid file {name}")
        wanted[name] = kinds(result["tree"])

    tally: Counter[str] = Counter()
    for row, result in zip(rows, parse(command, [args.mutants / row["mutant"] for row in rows]), strict=True):
        errors, tree = result["errors"], result["tree"]
        text = "".join(leaf["text"] for leaf in leaves(tree))
        tally["exact"] += len(errors) == row["mistakes"]
        tally["spurious"] += len(errors) > row["mistakes"]
        tally["silent"] += not errors
        tally["restored"] += kinds(tree) == wanted[row["original"]]
        tally["line"] += bool(errors) and errors[0]["line"] == row["line"]
        tally["lossless"] += text.encode() == (args.mutants / row["mutant"]).read_bytes()
    print(json.dumps({name: round(100 * count / len(rows), 1) for name, count in tally.items()}))


if __name__ == "__main__":
    main()
