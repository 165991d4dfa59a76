#!/usr/bin/env python3
"""Holds grammars/graphql.ll1 to graphql-core: graphql_grammar.py LL1GEN [MUTANTS [SEED]]."""

import random
import re
import sys
from pathlib import Path

import graphql
from verdicts import mutate, parse_all

GRAMMAR = "grammars/graphql.ll1"
DOCUMENTS = Path(__file__).with_name("documents.graphql")
WORDS = [*sorted(set(re.findall(r'"([A-Za-z_]+|[!$&().:=@\[\]{|}]+)"', Path(GRAMMAR).read_text()))), "x", "1", '""']


def is_valid(text: str) -> bool:
    try:
        graphql.parse(text)
    except graphql.GraphQLSyntaxError:
        return False
    return True


def token_spans(text: str) -> list[tuple[int, int]]:
    lexer = graphql.Lexer(graphql.Source(text))
    spans = []
    while (token := lexer.advance()).kind != graphql.TokenKind.EOF:
        spans.append((token.start, token.end))
    return spans


def main(ll1gen: str, count: str = "5000", seed: str = "1") -> int:
    chance = random.Random(int(seed))
    documents = DOCUMENTS.read_text(encoding="utf-8").split("\n\n")
    if not all(map(is_valid, documents)):
        raise SystemExit(f"{DOCUMENTS} holds a document that graphql-core rejects")
    # Pairs show that one definition does not run into the next.
    texts = documents + [f"{first}\n{second}" for first in documents for second in documents]
    texts += [mutate(text, token_spans(text), WORDS, chance) for text in chance.choices(documents, k=int(count))]
    verdicts = [is_valid(text) for text in texts]
    results = parse_all(ll1gen, GRAMMAR, texts)
    failures = [(text, ok) for text, ok, it in zip(texts, verdicts, results, strict=True) if ok == bool(it["errors"])]
    for text, valid in failures:
        print(f"{'rejected' if valid else 'let through'}:\n{text}\n", file=sys.stderr)
    print(f"{len(texts) - len(failures)} of {len(texts)} verdicts agree with graphql-core; {sum(verdicts)} are valid")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
