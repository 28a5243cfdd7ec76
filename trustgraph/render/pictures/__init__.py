"""Pictures of results. `scene` says what is shown, `dot` how it looks, and Graphviz lays it out."""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from trustgraph import progress
from trustgraph.errors import InputError, UnavailableError

if TYPE_CHECKING:
    from trustgraph.render.pictures.scene import Drawable, Scene

FORMATS = ("svg", "png", "pdf", "dot")
MAX_LINKS = 300
"""Beyond this a picture cannot be read, and its layout can take minutes."""

_PNG_DPI = 144
_SECONDS = 60
_DRAW = """
import sys, pygraphviz
graph = pygraphviz.AGraph(string=sys.stdin.buffer.read().decode())
graph.graph_attr["dpi"] = sys.argv[2]
sys.stdout.buffer.write(graph.draw(format=sys.argv[1], prog="dot"))
"""


def plot(result: "Drawable", file: str | os.PathLike[str]) -> Path:
    """Draw an assessment, answer, comparison or explanation: as SVG, PNG, PDF or DOT, by the file's extension."""
    from trustgraph.render.pictures.scene import scene_of

    path = Path(file).expanduser()
    content = picture(scene_of(result), format_of(path))
    try:
        path.write_bytes(content)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
    return path


def format_of(file: Path) -> str:
    """The format that a file's name asks for, if the file has a place."""
    file, form = file.expanduser(), file.suffix.lower().lstrip(".")
    if form not in FORMATS:
        raise InputError(
            f"Cannot draw {file}: its name must end in one of {', '.join(f'.{each}' for each in FORMATS)}."
        )
    if file.is_dir() or not file.parent.is_dir():
        raise InputError(f"Cannot write {file}: {'it is a folder' if file.is_dir() else 'there is no such folder'}.")
    return form


def picture(
    scene: "Scene", form: str, *, caption: bool = True, upright: bool = False, seconds: float = _SECONDS
) -> bytes:
    """Without its ``caption``, a picture still has its legend. An ``upright`` one runs from top to bottom."""
    from trustgraph.render.pictures.dot import dot_of

    text = dot_of(scene, caption=caption, upright=upright)
    if form == "dot":
        return text.encode()
    if len(scene.strokes) > MAX_LINKS:
        raise InputError(
            f"The picture would have {len(scene.strokes):,} links, and the limit is {MAX_LINKS}. "
            "Lower --top, or write a .dot file."
        )
    if form != "svg":
        _mention_missing_fonts(text)
    return _drawn(text, form, seconds)


def _drawn(text: str, form: str, seconds: float) -> bytes:
    """In a process of its own, as Graphviz is not safe for threads, ignores Ctrl-C and writes warnings to stderr."""
    command = [sys.executable, "-P", "-c", _DRAW, form, (str(_PNG_DPI) if form == "png" else "")]
    try:
        done = subprocess.run(command, input=text.encode(), capture_output=True, timeout=seconds, check=False)
    except subprocess.TimeoutExpired:
        raise InputError(f"The picture's layout took over {seconds:g} s. Lower --top, or write a .dot file.") from None
    if done.returncode:
        cause = done.stderr.decode(errors="replace").strip().rpartition("\n")[2] or f"exit code {done.returncode}"
        raise UnavailableError(f"Graphviz could not draw the picture ({cause}). A .dot file needs no Graphviz.")
    return done.stdout


def _mention_missing_fonts(text: str) -> None:
    """Graphviz draws a box for a letter that no font has, and says nothing."""
    if not (fc_list := shutil.which("fc-list")):
        return
    # A font covers a script, and a script has its own blocks of code points, so one letter stands for each block.
    for letter in {ord(each) >> 8: each for each in text if each.isprintable() and not each.isascii()}.values():
        fonts = subprocess.run([fc_list, f":charset={ord(letter):x}"], capture_output=True, check=False)
        if not (fonts.returncode or fonts.stdout):
            progress.say(f'No font here has "{letter}". Install one that does, such as Noto, or write an .svg file.')
            return
