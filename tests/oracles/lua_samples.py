#!/usr/bin/env python3
"""Check that Lua's own compiler finds no syntax error in what `ll1gen sample` draws from grammars/lua.ll1."""

import json
import re
import subprocess
import sys

# What luac rejects for reasons that no context-free grammar states.
SEMANTIC_ERROR = re.compile(
    r"break outside (a )?loop|no visible label|label '\w+' already defined|jumps into the scope|unknown attribute"
    r"|outside a vararg function|attempt to assign to const|multiple to-be-closed"
)


def main() -> None:
    command = [sys.argv[1], "sample", "grammars/lua.ll1", "--cover", "--count=1500", "--format=json"]
    lines = subprocess.run(command, capture_output=True, check=True).stdout.splitlines()
    compiled = 0
    for text in (json.loads(line)["text"] for line in lines):
        luac = subprocess.run(["luac5.4", "-p", "-"], input=text, capture_output=True, text=True, errors="replace")
        if luac.returncode != 0 and not SEMANTIC_ERROR.search(luac.stderr):
            sys.exit(f"{luac.stderr}in the sample {text!r}")
        compiled += luac.returncode == 0
    # luac stops at its first complaint, so only the samples that compile are checked to their end.
    if compiled < len(lines) // 4:
        sys.exit(f"only {compiled} of {len(lines)} samples compile")
    print(f"{len(lines)} samples have no syntax error, and {compiled} of them compile")


if __name__ == "__main__":
    main()
