"""Counts the statements after a mistake that tree-sitter leaves intact, for docs/recovery.md.

usage: python3 benches/recovery.py FILE

FILE is what the tests in tests/recovery/mistakes.rs write to RD_MISTAKES. It needs the packages
tree-sitter, tree-sitter-json and tree-sitter-lua.
"""

import json
import sys
from collections import Counter

import tree_sitter_json
import tree_sitter_lua
from tree_sitter import Language, Node, Parser

# How far from the end of the text it starts and ends, and how many statements it stands in.
Statement = tuple[int, int, int]

PARSERS: dict[str, Parser] = {
    "json": Parser(Language(tree_sitter_json.language())),
    "lua": Parser(Language(tree_sitter_lua.language())),
}


def is_statement(node: Node, parent: Node) -> bool:
    """A member of JSON, or what Lua's manual calls a `stat`. One in an error node counts too."""
    if node.type in ("function_call", "assignment_statement"):
        return parent.type in ("chunk", "block", "ERROR")
    if node.type in ("return_statement", "else_statement", "elseif_statement"):
        return False
    return node.type == "pair" or node.type.endswith(("_statement", "_declaration"))


def intact_statements(parser: Parser, text: str) -> set[Statement]:
    """The statements with no error in them."""
    source = text.encode()
    intact: set[Statement] = set()
    waiting: list[tuple[Node, int]] = [(parser.parse(source).root_node, 0)]
    while waiting:
        parent, depth = waiting.pop()
        for node in parent.named_children:
            counts = is_statement(node, parent)
            if counts and not node.has_error:
                intact.add((len(source) - node.start_byte, len(source) - node.end_byte, depth))
            waiting.append((node, depth + counts))
    return intact


def main(path: str) -> None:
    later: Counter[tuple[str, str]] = Counter()
    intact: Counter[tuple[str, str]] = Counter()
    with open(path, encoding="utf-8") as cases:
        for case in map(json.loads, cases):
            parser, row = PARSERS[case["language"]], (case["language"], case["kind"])
            sound = {it for it in intact_statements(parser, case["sound"]) if it[0] <= case["rest"]}
            later[row] += len(sound)
            intact[row] += len(sound & intact_statements(parser, case["broken"]))
    for row in sorted(later):
        print(*row, f"{intact[row]} of {later[row]} later statements intact")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
