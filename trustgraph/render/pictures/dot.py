"""A scene in Graphviz's DOT language."""

import html
import textwrap
import unicodedata

from rich.cells import cell_len

from trustgraph.progress import printable
from trustgraph.render.output import share
from trustgraph.render.pictures.scene import Scene, Stroke

# Dark and faint. The blue and the vermilion are Okabe and Ito's, which the colour-blind can tell apart.
_COLOURS = {
    "referral": ("#4d4d4d", "#a6a6a6"),
    "functional": ("#0072b2", "#80b8d8"),
    "distrust": ("#d55e00", "#eaae80"),
}
_VERDICT_COLOURS = {
    "trust": ("#0072b2", "white"),
    "caution": ("#f0e442", "black"),
    "avoid": ("#b84a00", "white"),
    "unknown": ("#d9d9d9", "black"),
}
_NAME_WIDTH, _NAME_LINES = 24, 4
_TITLE_WIDTH, _NOTE_WIDTH, _TEXT_LINES = 76, 100, 12
_LOOK = """\
graph [rankdir=LR, nodesep=0.22, ranksep=0.3, pad=0.25, size="100,100", fontname=Helvetica, fontsize=10]
node [shape=box, style="rounded,filled", fillcolor="#f3f3f3", color="#808080", height=0.35, width=0.5]
node [fontname=Helvetica, fontsize=13]
edge [fontname=Helvetica, fontsize=10, arrowsize=0.7]"""

Attributes = dict[str, str | float]


def node_ids(scene: Scene) -> dict[str, str]:
    """For each participant, the id of their element in an SVG."""
    names = dict.fromkeys([scene.source, *(name for each in scene.strokes for name in each.link[:2]), scene.target])
    return {name: f"person-{place}" for place, name in enumerate(names)}


def dot_of(scene: Scene, *, caption: bool, upright: bool = False) -> str:
    nodes = [_node(scene, name, each) for name, each in node_ids(scene).items()]
    label = (
        _caption(scene)
        if caption
        else _row([f"<td>{_legend(scene, upright) if scene.strokes else ''}</td>"], padding=8)
    )
    gap = f"{_id(scene.source)} -> {_id(scene.target)} [style=invis, minlen={1 if upright else 8}]"
    links = list(map(_link, scene.strokes)) or [gap]
    ends = [f"{{rank=source; {_id(scene.source)}}}", f"{{rank=sink; {_id(scene.target)}}}"]
    body = "\n".join(
        [_LOOK, *(["graph [rankdir=TB]"] if upright else []), *nodes, *ends, *links, f"graph [label=<{label}>]"]
    )
    return f"digraph trust {{\n{textwrap.indent(body, '    ')}\n}}\n"


def _node(scene: Scene, name: str, identity: str) -> str:
    look: Attributes = {"id": identity, "label": "\\n".join(map(_quoted, _wrapped(name, _NAME_WIDTH, _NAME_LINES)))}
    if name in (scene.source, scene.target):
        look |= {"fillcolor": "#fff2cc", "color": "#1a1a1a", "penwidth": 1.6}
    if scene.badge and name == scene.target:
        fill, text = _VERDICT_COLOURS[scene.badge.word]
        label = "\\n".join([str(look["label"]), scene.badge.word.upper(), *scene.badge.lines])
        look |= {"label": label, "fillcolor": fill, "fontcolor": text, "fontsize": 17, "margin": "0.2,0.15"}
    if scene.badge and name in scene.badge.gateways:
        look |= {"label": f"{look['label']}\\n(most evidence)", "peripheries": 2, "color": "#1a1a1a"}
    return f"{_id(name)} [{_listed(look)}]"


def _link(stroke: Stroke) -> str:
    link = stroke.link
    negative, functional = link.sign < 0 or stroke.against, link.kind == "functional"
    colours = _COLOURS["distrust" if negative else link.kind]
    # Strong distrust usually comes as a low trust value.
    strength = max(link.trust, 1 - link.trust) if negative else link.trust
    look: Attributes = {"color": colours[stroke.faint], "fontcolor": colours[0], "penwidth": _width(strength)}
    look |= {"style": "dashed", "arrowhead": "teenormal"} if negative else {}
    look |= {"dir": "both", "arrowtail": "dot"} if functional else {}
    value = f"{link.trust:.2f}" if 0.005 <= link.trust < 0.995 or link.trust in (0, 1) else share(link.trust)
    said = f"{value}, distrust" if negative else f"rates {value}" if functional else value
    if stroke.said == "":
        look["penwidth"] = 1.5
        return f"{_id(link.source)} -> {_id(link.target)} [{_listed(look)}]"
    said = stroke.said or said
    # Only a table has a margin, which keeps the text off a wide line.
    label = _row([f"<td>{'<br/>'.join(map(_html, filter(None, (said, stroke.remark))))}</td>"], padding=3)
    return f"{_id(link.source)} -> {_id(link.target)} [{_listed(look)}, label=<{label}>]"


def _width(strength: float) -> float:
    return round(0.5 + 3.5 * strength, 2)


def _caption(scene: Scene) -> str:
    """The title, the notes and the legend, as the graph's label: the one place that no link can cross."""

    def text(paragraphs: list[str], width: int, size: int) -> str:
        lines = (line for each in paragraphs for line in _wrapped(each, width, _TEXT_LINES))
        return f'<font point-size="{size}">' + "".join(f'{_html(line)}<br align="left"/>' for line in lines) + "</font>"

    parts = [text([scene.title, *scene.warnings], _TITLE_WIDTH, 13), text(scene.notes, _NOTE_WIDTH, 10), _legend(scene)]
    rows = "".join(f'\n    <tr><td align="left">{part}</td></tr>' for part in parts[: 3 if scene.strokes else 2])
    return f'<table border="0" cellpadding="3"><tr><td></td></tr>{rows}</table>'


def _legend(scene: Scene, narrow: bool = False) -> str:
    samples = [
        (_sample("referral", 0.5), "referral:<br/>trusts advice"),
        (_sample("functional", 0.5), "functional:<br/>rates the work"),
        (_sample("distrust", 0.5), "negative:<br/>distrust"),
        (_sample("referral", 0.1), "weak:<br/>trust 0.1"),
        (_sample("referral", 0.9), "strong:<br/>trust 0.9"),
    ]
    if scene.badge:
        samples = [
            (_sample("referral", 0.2), "trusts"),
            (_sample("functional", 0.5), "rated well"),
            (_sample("distrust", 0.5), "rated badly"),
        ]
    cells = [f'<td>{sample}</td><td balign="left">{words}</td>' for sample, words in samples]
    rows = [['<td colspan="2">Legend</td>', *cells[:2]], cells[2:]] if narrow else [["<td>Legend</td>", *cells]]
    body = "".join(f"<tr>{''.join(row)}</tr>" for row in rows)
    return f'<table color="#bfbfbf" cellborder="0" cellpadding="2">{body}</table>'


def _sample(look: str, strength: float) -> str:
    """A link, made of table cells and two signs that all common fonts have."""
    colour = _COLOURS[look][0]

    def bar(width: int, height: float, fill: str = colour) -> str:
        size = f'width="{width}" height="{round(height)}" fixedsize="true" cellpadding="0" cellspacing="0"'
        return f'<td><table border="0" bgcolor="{fill}" {size}><tr><td></td></tr></table></td>'

    def sign(entity: str) -> str:
        return f'<td><font color="{colour}">{entity}</font></td>'

    height, head = _width(strength), sign("&#9658;")
    if look == "distrust":
        return _row([*[bar(6, height), bar(4, height, "white")] * 2, head, bar(3, 10)])
    return _row([*([sign("&#9679;")] if look == "functional" else []), bar(26, height), head])


def _row(cells: list[str], padding: int = 0) -> str:
    return f'<table border="0" cellspacing="0" cellpadding="{padding}"><tr>{"".join(cells)}</tr></table>'


def _wrapped(text: str, width: int, most: int) -> list[str]:
    """Lines of about equal width in any script. Too many lose their middle, as names often differ at the end."""
    text = printable(text.replace("\n", " "))
    lines = textwrap.wrap(text, width * len(text) // max(cell_len(text), len(text)))
    return lines if len(lines) <= most else [*lines[: most - 2], "...", lines[-1]]


def _literal(text: str) -> str:
    """Graphviz reads a backslash as an escape in every label, and XML forbids some characters."""
    spelt = (ascii(char)[1:-1] if unicodedata.category(char) in ("Cc", "Cn", "Cs") else char for char in text)
    return "".join(spelt).replace("\\", "\\\\")


def _quoted(text: str) -> str:
    """For the inside of a quoted string, where entities are read too."""
    return _literal(text).replace("&", "&amp;").replace('"', '\\"')


def _html(text: str) -> str:
    return html.escape(_literal(text))


def _id(name: str) -> str:
    return f'"{_quoted(name)}"'


def _listed(attributes: Attributes) -> str:
    return ", ".join(f'{key}="{value}"' for key, value in attributes.items())
