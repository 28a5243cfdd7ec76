"""GraphML and GEXF.

networkx reads both, but knows no line numbers, refuses a graph with both directed and undirected edges, and has no
guard against entities that expand without end.
"""

import math
from xml.parsers import expat

from trustgraph.errors import InputError
from trustgraph.ingest.columns.meanings import TableRequest
from trustgraph.ingest.formats.graphs import MAX_DEPTH, Graph, arrowheads
from trustgraph.ingest.formats.text import codec_of
from trustgraph.ingest.sources.unpack import Content
from trustgraph.ingest.table import Table, is_number, parse_number

_FORMATS = {"graphml": "GraphML", "gexf": "GEXF"}
_OWN_ATTRIBUTES = {"label": "label", "weight": "weight", "end": "end", "kind": "edge_kind"}
"""Those of GEXF's elements, with their headings. Its kind is any word, so it does not become ours by itself."""

Attributes = dict[str, str]


def read_xml(content: Content, wanted: TableRequest) -> Table:
    # An editor that saves a file as UTF-16 does not change its declaration.
    wide = codec_of(content.head(), None).startswith("utf-16")
    reader = _Reader(content.origin, "UTF-16" if wide else wanted.encoding)
    try:
        reader.parser.ParseFile(content.stream)
    except expat.ExpatError as error:
        problem = expat.ErrorString(error.code)
        raise InputError(
            f"{content.origin}, line {error.lineno}: its XML is cut short or damaged ({problem})."
        ) from None
    except InputError:
        raise
    except (ValueError, LookupError) as error:
        raise InputError(f"{content.origin} has an encoding that cannot be read ({error}). Save it as UTF-8.") from None
    if reader.format == "GEXF" and "weight" in (edges := reader.graph.edges).columns:
        # That is the standard's default, and Gephi leaves it out.
        edges.columns["weight"] = [weight or "1" for weight in edges.values("weight")]
    return reader.graph.table(reader.format, wanted)


def _start_of(given: Attributes) -> str:
    """When an edge or a value of a dynamic GEXF graph begins to hold."""
    return given.get("start") or given.get("startopen") or given.get("timestamp", "")


class _Reader:
    """The two formats differ in little but their words."""

    def __init__(self, origin: str, encoding: str | None) -> None:
        self.graph, self.format = Graph(origin), ""
        self.parser = parser = expat.ParserCreate(encoding)
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._characters
        parser.EntityDeclHandler = lambda *_: self._refuse("it declares an entity, which a graph has no need of.")
        self._keys: dict[tuple[str, str], str] = {}
        """For the class of an attribute and its id, its name."""
        self._defaults: dict[str, Attributes] = {"node": {}, "edge": {}, "all": {}}
        self._class, self._declared = "all", ""
        self._directed: list[bool] = []
        self._items: list[tuple[int, Attributes, Attributes]] = []
        """The open nodes and edges: line, XML attributes and values."""
        self._open: list[tuple[str, Attributes]] = []
        self._texts: list[list[str]] = []
        """Of each open element, without its children's."""
        self._starts: dict[str, tuple[float, str]] = {}
        """For each value of the innermost node or edge that changes with time: since when the kept one holds."""

    def _refuse(self, problem: str) -> None:
        raise InputError(f"{self.graph.origin}, line {self.parser.CurrentLineNumber}: {problem}")

    def _start(self, tag: str, given: Attributes) -> None:
        tag = tag.rpartition(":")[2]
        if not self._open:
            self.format = _FORMATS.get(tag, "")
            if not self.format:
                self._refuse(f"it is <{tag}>, and neither GraphML nor GEXF. Save the links as one of those, or as CSV.")
        if len(self._open) > MAX_DEPTH:
            self._refuse(f"it is nested more than {MAX_DEPTH} deep.")
        self._open.append((tag, given))
        self._texts.append([])
        if tag in ("node", "edge"):
            self._items.append((self.parser.CurrentLineNumber, given, {}))
            self._starts = {}
        elif tag == "attvalue":
            self._set_if_latest(given.get("for") or given.get("id", ""), given.get("value", ""), _start_of(given))
        elif tag == "spell" and _start_of(given):
            self._set_if_latest("time", _start_of(given), _start_of(given))
        elif tag == "graph":
            # GEXF's standard has undirected edges unless the file says otherwise.
            default = (
                given.get("edgedefault")
                or given.get("defaultedgetype")
                or ("directed" if self.format == "GraphML" else "")
            )
            self._directed.append(default == "directed")
        elif tag == "attributes":
            self._class = given.get("class", "all")
        elif tag in ("key", "attribute"):
            self._class = given.get("for", "all") if tag == "key" else self._class
            self._declared = given.get("attr.name") or given.get("title") or given.get("id", "")
            self._keys[self._class, given.get("id", "")] = self._declared
        elif tag == "Arrows" and self._items:
            self._items[-1][2].update(arrowheads(given.get("source"), given.get("target")))
        elif tag == "hyperedge":
            self._refuse("a hyperedge joins several participants, and a link joins two.")

    def _characters(self, text: str) -> None:
        self._texts[-1].append(text)

    def _end(self, _: str) -> None:
        (tag, given), text = self._open.pop(), "".join(self._texts.pop())
        if tag == "data" and text.strip():
            self._set(given.get("key", ""), text)
        elif tag in ("NodeLabel", "EdgeLabel") and self._items and text.strip():
            # yEd keeps labels with the looks.
            self._items[-1][2].setdefault("label", text)
        elif tag == "default":
            self._defaults.get(self._class, {})[self._declared] = text
        elif tag == "graph":
            self._directed.pop()
        elif tag in ("node", "edge"):
            line, _, values = self._items.pop()  # type: ignore[assignment]
            own = {name: given[key] for key, name in _OWN_ATTRIBUTES.items() if key in given}
            values = self._defaults["all"] | self._defaults[tag] | own | values
            if self.format == "GEXF" and "Weight" in values:
                values["weight"] = values.pop("Weight")
            if tag == "edge" and (start := _start_of(given)):
                values.setdefault("time", start)
            if tag == "node":
                self.graph.node(line, given.get("id", ""), values)
            else:
                way = given.get("directed") or given.get("type")
                directed = way in ("true", "1", "directed") if way else all(self._directed[-1:])
                self.graph.edge(line, given.get("source", ""), given.get("target", ""), values, directed=directed)

    def _set_if_latest(self, key: str, value: str, start: str) -> None:
        since = (parse_number(start.strip(), 1), "") if is_number(start) else (-math.inf, start)
        if since >= self._starts.get(key, since):
            self._starts[key] = since
            self._set(key, value)

    def _set(self, key: str, value: str) -> None:
        kind = next((tag for tag, _ in reversed(self._open) if tag in ("node", "edge", "graph")), "graph")
        if kind != "graph":
            self._items[-1][2][self._keys.get((kind, key)) or self._keys.get(("all", key), key)] = value
