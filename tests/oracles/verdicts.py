"""Runs `ll1gen parse` over many texts, and makes seeded mutants of them."""

import json
import random
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

Json = dict[str, Any]


def parse_all(ll1gen: str, grammar: str, texts: Sequence[str]) -> list[Json]:
    """The errors and the tree of each text."""
    with tempfile.TemporaryDirectory() as folder:
        names = [str(index) for index in range(len(texts))]
        for name, text in zip(names, texts, strict=True):
            Path(folder, name).write_bytes(text.encode())
        command = [str(Path(ll1gen).resolve()), "parse", str(Path(grammar).resolve()), "--format", "json"]
        run = subprocess.run([*command, "--recovery", "stop", *names], cwd=folder, capture_output=True, check=False)
    results = [json.loads(line) for line in run.stdout.splitlines()]
    if len(results) != len(texts):
        raise SystemExit(f"ll1gen answered for {len(results)} of {len(texts)} texts:\n{run.stderr.decode()[-2000:]}")
    return results


def mutate(text: str, spans: Sequence[tuple[int, int]], words: Sequence[str], chance: random.Random) -> str:
    """Deletes, inserts, replaces or swaps one token, or deletes or inserts one character."""
    index = chance.randrange(len(spans))
    start, end = spans[index]
    next_start, next_end = spans[min(index + 1, len(spans) - 1)]
    at = chance.randrange(len(text))
    return chance.choice(
        [
            text[:start] + text[end:],
            f"{text[:start]}{chance.choice(words)} {text[start:]}",
            f"{text[:start]}{chance.choice(words)} {text[end:]}",
            text[:start] + text[next_start:next_end] + text[end:next_start] + text[start:end] + text[next_end:],
            text[:at] + text[at + 1 :],
            text[:at] + chance.choice(" \t\n\\\"'#.0_e") + text[at:],
        ]
    )
