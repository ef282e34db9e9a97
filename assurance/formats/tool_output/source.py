"""Reading C and C++ into functions and statements. Macros are not expanded."""

import sys
from collections.abc import Iterator, Sequence
from functools import cache

import tree_sitter_c
import tree_sitter_cpp
from tree_sitter import Language, Node, Parser

from assurance.formats.tool_output.statements import LABELS, THROW, UNKNOWN, Function, Kind, Statement

__all__ = ["functions_in"]

_FUNCTIONS = ("function_definition", "lambda_expression")
_JUMPS = (
    "return_statement",
    "co_return_statement",
    "goto_statement",
    "continue_statement",
    "throw_statement",
)
_LOOPS = ("while_statement", "for_statement", "for_range_loop", "do_statement")
_DIRECTIVES = ("preproc_if", "preproc_ifdef", "preproc_elif", "preproc_elifdef", "preproc_else")
_NO_CODE = ("comment", "attribute_declaration", "preproc_def", "preproc_function_def", "preproc_call")
_CONSTANTS = {b"0": False, b"false": False, b"1": True, b"true": True}


class _NotUnderstood(Exception):
    pass


def functions_in(text: str, *, is_c: bool) -> list[Function]:
    """Every function and lambda that the text defines."""
    code = text.encode(errors="replace")
    root = Parser(_language(is_c)).parse(code).root_node
    nodes = [(each, scope) for each, scope in _with_scopes(root) if each.type in ("comment", *_FUNCTIONS)]
    without_comments = bytearray(code)
    for comment in [each for each, _ in nodes if each.type == "comment"]:
        blank = b"\n".join(b" " * len(line) for line in _text(comment).split(b"\n"))
        without_comments[comment.start_byte : comment.end_byte] = blank
    reader = _Reader(bytes(without_comments).split(b"\n"), is_c)
    return [reader.function(each, scope) for each, scope in nodes if each.type in _FUNCTIONS]


@cache
def _language(is_c: bool) -> Language:
    return Language(tree_sitter_c.language() if is_c else tree_sitter_cpp.language())


class _Reader:
    def __init__(self, lines: list[bytes], is_c: bool) -> None:
        self.lines, self.is_c = lines, is_c

    def function(self, node: Node, scope: range) -> Function:
        body = _body(node)
        try:
            # One that is `= default` has no statements.
            statements = self.part(body) if body else Statement("block", range(0))
        except (_NotUnderstood, RecursionError):
            statements = None
        return Function(
            name=_name(_field(node, "declarator")),
            lines=_lines(node),
            heading=range(_first_line(node), _first_line(body or node) + 1),
            witnesses=self.own_lines(node),
            body=statements,
            compiled_with=scope,
        )

    def first_own_line(self, node: Node) -> int:
        """The first line on which no code stands before the node."""
        row, column = node.start_point
        return row + 2 if self.lines[row][:column].strip() else row + 1

    def past_own_lines(self, node: Node) -> int:
        """The first line that holds code after the node."""
        row, column = node.end_point
        return row + 1 if self.lines[row][column:].strip() else row + 2

    def sequence(self, nodes: Sequence[Node]) -> list[Statement]:
        """Statements that run in turn. Each is reached before all that follow it, as far as the next label."""
        flat = list(_with_labels_apart(nodes))
        statements: list[Statement] = []
        stop = self.past_own_lines(nodes[-1]) if nodes else 0
        for node in reversed(flat):
            statement = self.statement(node)
            statement.start = _start(node)
            is_label = statement.kind in LABELS
            next_label = min((each.lines.start for each in statement.entries), default=sys.maxsize)
            if statement.kind == "case" and statements and statements[-1].kind == "case":
                # `case 0: case 1:` is one way in.
                following = statements.pop()
                statement.lines = range(statement.lines.start, following.lines.stop)
                statement.has_default = statement.has_default or following.has_default
                stop = following.witnesses.stop
            statement.witnesses = range(
                self.first_own_line(node), stop if is_label else min(stop, next_label)
            )
            stop = min(stop, next_label)
            statements.append(statement)
        return statements[::-1]

    def block(self, node: Node, children: Sequence[Node], kind: Kind = "block") -> Statement:
        return _holding(kind, range(0), self.sequence(children), self.own_lines(node))

    def own_lines(self, node: Node) -> range:
        return range(self.first_own_line(node), self.past_own_lines(node))

    def part(self, node: Node | None) -> Statement:
        """An arm or a body, with or without braces."""
        if node is None or node.has_error:
            raise _NotUnderstood
        return self.block(
            node, node.named_children if node.type in ("compound_statement", "else_clause") else [node]
        )

    def statement(self, node: Node) -> Statement:
        if node.type in ("case_statement", "labeled_statement"):
            kind: Kind = "case" if node.type == "case_statement" else "label"
            label = Statement(kind, range(_first_line(node), _first_line(node) + 1))
            label.has_default, label.entries = node.children[0].type == "default", [label]
            return label
        if node.type == "compound_statement":
            return self.part(node)
        if node.type in _DIRECTIVES:
            return _holding("optional", range(0), list(self.alternatives(node)))
        if node.type == "if_statement":
            arms = [each for name in ("consequence", "alternative") if (each := _field(node, name))]
            if any(each.type == "constexpr" for each in node.children):
                return _holding("optional", range(0), [self.part(each) for each in arms])
            return self.headed("if" if _constant(node) is None else "optional", node, arms)
        if node.type == "switch_statement":
            switch = self.headed("switch", node, node.children_by_field_name("body"))
            switch.entries = [each for each in switch.entries if each.kind == "label"]
            return switch
        if node.type in _LOOPS:
            return self.loop(node)
        if node.type == "try_statement":
            return self.attempt(node)
        simple = Statement("plain", _lines(node))
        if node.type in _JUMPS:
            simple.kind = "jump"
        elif node.type == "break_statement":
            simple.kind = "break"
        self.note_calls(simple, [node])
        value = next((each for each in node.named_children if each.type != "comment"), None)
        if value and node.type == "expression_statement":
            simple.needs_code = _changes_a_value(value)
            if value.type == "call_expression":
                simple.only_calls = self.callee(_field(value, "function"))
        elif node.type in ("return_statement", "throw_statement"):
            simple.needs_code = value is not None
        return simple

    def alternatives(self, node: Node | None) -> Iterator[Statement]:
        while node:
            other = _field(node, "alternative")
            skipped = (other, _field(node, "condition"), _field(node, "name"))
            children = [each for each in node.named_children if each not in skipped]
            yield _holding("block", range(0), self.sequence(children))
            node = other

    def headed(self, kind: Kind, node: Node, parts: Sequence[Node]) -> Statement:
        heading = [each for each in node.children if each not in parts and each.type not in ("do", "comment")]
        lines = range(_first_line(heading[0]), _lines(heading[-1]).stop)
        statement = _holding(kind, lines, [self.part(each) for each in parts])
        self.note_calls(statement, heading)
        return statement

    def loop(self, node: Node) -> Statement:
        constant, is_do = _constant(node), node.type == "do_statement"
        kind: Kind = "do" if is_do else "loop"
        if constant or (node.type == "for_statement" and not _field(node, "condition")):
            kind = "endless"
        elif constant is not None:
            kind = "once" if is_do else "optional"
        loop = self.headed(kind, node, node.children_by_field_name("body"))
        if kind == "endless" and not any(each.kind in ("break", "jump") for each in loop.walk()):
            loop.calls.add(UNKNOWN)
        return loop

    def attempt(self, node: Node) -> Statement:
        parts, catches_all = [self.part(_field(node, "body"))], False
        for clause in [each for each in node.named_children if each.type == "catch_clause"]:
            handler = self.part(body := _field(clause, "body"))
            # Clang gives the line of a handler's opening brace the count of the code around it.
            handler.witnesses = range(_first_line(body or clause) + 1, handler.witnesses.stop)
            handler.start = handler.parts[0].start if handler.parts else _start(body or clause)
            parts.append(handler)
            catches_all = catches_all or _text(_field(clause, "parameters")).strip(b"( \t\n)") == b"..."
        statement = _holding("try", range(0), parts)
        statement.has_default = catches_all
        return statement

    def note_calls(self, statement: Statement, nodes: Sequence[Node]) -> None:
        for root in nodes:
            # A macro that holds a block, such as `FOR_EACH(x) { ... }`, reads as a function within a function.
            if root.type == "function_definition":
                raise _NotUnderstood
            # A name that stands alone is a macro.
            if root.type == "expression_statement" and root.named_children[0].type == "identifier":
                statement.calls.add(_name(root.named_children[0]))
            for node in _descendants(root):
                if node.type == "call_expression":
                    statement.calls.add(self.callee(_field(node, "function")))
                elif not self.is_c and (name := _constructed(node)):
                    statement.calls.add(name)
                elif node.type in ("throw_statement", "throw_expression"):
                    statement.calls.add(THROW)
                elif node.type == "gnu_asm_expression":
                    statement.calls.add(UNKNOWN)
                elif node.type == "conditional_expression":
                    statement.has_choice = True
                elif _is_statement_expression(node):
                    raise _NotUnderstood

    def callee(self, node: Node | None) -> str:
        if node and node.type == "field_expression" and not self.is_c:
            return _name(_field(node, "field"))
        return _name(node)


def _holding(kind: Kind, lines: range, parts: list[Statement], witnesses: range = range(0)) -> Statement:
    entries = [entry for part in parts for entry in part.entries]
    stop = min([witnesses.stop, *(each.lines.start for each in entries)])
    return Statement(kind, lines, range(witnesses.start, stop), parts, entries=entries)


def _with_labels_apart(nodes: Sequence[Node]) -> Iterator[Node]:
    """The grammar nests statements within their label. Here the label is followed by them."""
    for node in nodes:
        if node.type in ("case_statement", "labeled_statement"):
            yield node
            names = (_field(node, "value"), _field(node, "label"))
            yield from _with_labels_apart([each for each in node.named_children if each not in names])
        elif node.type == "attributed_statement":
            yield from _with_labels_apart(node.named_children)
        elif node.type not in _NO_CODE and _text(node) != b";":
            yield node


def _constructed(node: Node) -> str | None:
    """The class in `Pump pump(2)`, `Pump pump{2}`, `Pump pump` or `new Pump`."""
    if node.type not in ("declaration", "new_expression"):
        return None
    value = _field(_field(node, "declarator"), "value")
    if value and value.type not in ("argument_list", "initializer_list"):
        return None
    name = _name(_field(node, "type"))
    return None if name == UNKNOWN else name


def _changes_a_value(node: Node) -> bool:
    if node.type == "assignment_expression":
        # `a = a` is a common way to say that `a` is not used.
        return _text(_field(node, "left")) != _text(_field(node, "right"))
    return node.type == "update_expression"


def _is_statement_expression(node: Node) -> bool:
    """GCC's `({ ... })`."""
    return node.type == "parenthesized_expression" and any(
        each.type == "compound_statement" for each in node.named_children
    )


def _constant(node: Node) -> bool | None:
    return _CONSTANTS.get(_text(_field(node, "condition")).strip(b"( )uU"))


def _name(node: Node | None) -> str:
    """The last part of a name such as `std::max<int>` or `*Pump::start(void)`."""
    while node and node.type not in ("identifier", "field_identifier", "type_identifier", "destructor_name"):
        if node.type == "reference_declarator":
            node = node.named_children[-1]
        else:
            node = _field(node, "name") or _field(node, "declarator")
    return _text(node).decode(errors="replace") or UNKNOWN


def _body(node: Node) -> Node | None:
    return _field(node, "body") or next(
        (each for each in node.children if each.type == "try_statement"), None
    )


def _with_scopes(root: Node) -> Iterator[tuple[Node, range]]:
    """Each node, and the arm of the nearest `#if`. A template or a `constexpr` may need no code in any build."""
    waiting = [(root, _lines(root))]
    while waiting:
        node, scope = waiting.pop()
        if node.type == "template_declaration" or _is_constexpr(node):
            scope = range(0)
        elif scope and node.type in _DIRECTIVES:
            other = _field(node, "alternative")
            scope = range(_first_line(node), _first_line(other) if other else _lines(node).stop)
        yield node, scope
        waiting += [(each, scope) for each in node.named_children]


def _is_constexpr(node: Node) -> bool:
    return node.type == "function_definition" and any(
        _text(each) in (b"constexpr", b"consteval") for each in node.children if each.type == "type_qualifier"
    )


def _descendants(root: Node) -> Iterator[Node]:
    waiting = [root]
    while waiting:
        yield (node := waiting.pop())
        waiting += node.named_children


def _field(node: Node | None, name: str) -> Node | None:
    return node.child_by_field_name(name) if node else None


def _text(node: Node | None) -> bytes:
    return (node.text or b"") if node else b""


def _first_line(node: Node) -> int:
    return node.start_point[0] + 1


def _start(node: Node) -> tuple[int, int]:
    return _first_line(node), node.start_point[1] + 1


def _lines(node: Node) -> range:
    return range(_first_line(node), node.end_point[0] + 2)
