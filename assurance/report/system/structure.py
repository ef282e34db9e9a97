"""The structure of a system as SVG: a row for each gate and item, with the item's part of the risk as a bar."""

from assurance.assessment.system.result import SystemAssessment
from assurance.case.cut_sets import TOP, structure_graph
from assurance.case.system_schema import Keys, StatedGate
from assurance.display import stated
from assurance.report.gsn_lettering import Line, lettered, wrapped
from assurance.report.gsn_shapes import HEIGHT, svg
from assurance.threads import exclusive
from assurance.views.style import INK

__all__ = ["structure_drawings"]

_ROW, _INDENT, _BARS, _LONGEST_BAR = 16, 20, 340, 160
_MOST_ROWS = HEIGHT // _ROW - 2
_MOST_INDENTED = 160


def structure_drawings(assessment: SystemAssessment) -> list[str]:
    """One for each page that it needs. A line that leaves the foot of one goes on at the head of the next."""
    with exclusive():
        import networkx

    graph = structure_graph(assessment.system.stated.fails_if)
    order: list[Keys] = list(networkx.dfs_preorder_nodes(graph, TOP))
    depths = networkx.shortest_path_length(graph, TOP)
    step = min(_INDENT, _MOST_INDENTED / max(*depths.values(), 1))
    rows = {keys: row for row, keys in enumerate(order)}
    software = assessment.system.software
    # Software that appears more than once has its bar at its first place only.
    first_place: dict[str, Keys] = {}
    for keys in order:
        if (item := graph.nodes[keys].get("item")) is not None:
            first_place.setdefault(software[item], keys)
    pages = []
    for start in range(0, len(order), _MOST_ROWS):
        shown = order[start : start + _MOST_ROWS]
        parts = [
            lettered([Line("The function fails if this fails", True)], 2, 2),
            lettered([Line("Part of the risk", True)], _BARS, 2),
        ]
        for parent, child in graph.edges:
            top, foot = ((rows[each] - start + 1.5) * _ROW + 4 for each in (parent, child))
            if rows[child] >= start and rows[parent] < start + len(shown):
                x, end = 2 + (depths[parent] + 0.4) * step, min(foot, (len(shown) + 1) * _ROW + 6)
                across = f"h{0.6 * step - 2:g}" if end == foot else ""
                parts.append(
                    f'<path d="M{x:g} {max(top + 7, _ROW + 2):g}V{end:g}{across}" stroke-width="0.7"/>'
                )
        for row, keys in enumerate(shown, start=1):
            x, y, node = 2 + depths[keys] * step, row * _ROW + 6, graph.nodes[keys]
            if "gate" in node:
                parts.append(_gate(node["gate"], keys, x, y))
            else:
                parts.append(_item(assessment, node["item"], keys, x, y))
                name = software[node["item"]]
                if first_place[name] == keys:
                    parts.append(_bar(assessment, name, y))
                else:
                    parts.append(lettered([Line("see above")], _BARS, y))
        pages.append(svg("".join(parts), (len(shown) + 1) * _ROW + 8))
    return pages


def _role(keys: Keys) -> str:
    return f"{keys[-1]}: " if keys[-1] in ("primary", "monitor") else ""


def _gate(gate: StatedGate, keys: Keys, x: float, y: float) -> str:
    credit = " (credit)" if gate.credit else ""
    line = Line(_role(keys) + gate.words + credit, True)
    box = f'<rect x="{x:g}" y="{y - 1:g}" width="{line.width + 8:g}" height="14" rx="3" fill="#e4e9ee" stroke="none"/>'
    return box + lettered([line], x + 4, y)


def _item(assessment: SystemAssessment, name: str, keys: Keys, x: float, y: float) -> str:
    software, share = assessment.system.software[name], assessment.system.stated.item(name).share
    text = _role(keys) + name
    if software != name:
        text += f" = {software}"
    if share < 1:
        text += f" (runs on {stated(share)})"
    return lettered(wrapped(text, _BARS - x - 10, 1), x + 2, y)


def _bar(assessment: SystemAssessment, item: str, y: float) -> str:
    shares, counted = assessment.worst_case.shares, item in assessment.worst_case.counted
    width = max(_LONGEST_BAR * shares[item] / (max(shares.values()) or 1), 0.5)
    look = f'fill="{INK if counted else "#fff"}" stroke-width="0.7"'
    share = assessment.risk_share(item)
    label = Line(share if counted else f"{share}, doubt only")
    bar = f'<rect x="{_BARS}" y="{y + 1:g}" width="{width:.1f}" height="10" {look}/>'
    return bar + lettered([label], _BARS + width + 5, y)
