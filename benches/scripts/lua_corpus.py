#!/usr/bin/env python3
"""Collect real Lua files from Debian packages into one flat folder.

Keeps each distinct UTF-8 file that `luac5.4 -p` accepts (Debian package lua5.4).
Run `apt-get update` once first. Nothing is installed.
"""

import argparse
import subprocess
import tempfile
from pathlib import Path

PACKAGES = ["lua-penlight", "luarocks", "lua-ldoc"]


def is_valid(path: Path) -> bool:
    try:
        path.read_bytes().decode()
    except UnicodeDecodeError:
        return False
    return subprocess.run(["luac5.4", "-p", path], capture_output=True, check=False).returncode == 0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out_dir", type=Path)
    parser.add_argument("packages", nargs="*", default=PACKAGES)
    args = parser.parse_args()
    args.out_dir.mkdir(parents=True, exist_ok=True)

    seen: set[bytes] = set()
    for package in args.packages:
        with tempfile.TemporaryDirectory() as scratch:
            subprocess.run(["apt-get", "download", "-qq", package], cwd=scratch, check=True)
            subprocess.run(["dpkg-deb", "-x", next(Path(scratch).glob("*.deb")), scratch], check=True)
            for path in sorted(Path(scratch).rglob("*.lua")):
                if path.is_symlink() or (source := path.read_bytes()) in seen or not is_valid(path):
                    continue
                seen.add(source)
                (args.out_dir / f"{package}_{len(seen):04}_{path.name}").write_bytes(source)
    print(f"{len(seen)} files, {sum(map(len, seen))} bytes")


if __name__ == "__main__":
    main()
