"""XML as a stream, with no entities and within the limits on size and nesting. Names lose their prefixes."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import Callable, NamedTuple
from xml.parsers import expat

from ..findings import NetAdjustError
from . import limits
from .builder import Builder
from .text import TextFile

Attributes = dict[str, str]
_STEP = 1 << 20


class Record(NamedTuple):
    """An element with all that it holds."""

    tag: str
    attributes: Attributes
    text: str
    leaves: list[tuple[str, str, str]]  # the parent, tag and text of each element in it, in the order in which they end
    inner: list[tuple[str, Attributes]]  # those of them that have attributes
    within: tuple[tuple[str, Attributes], ...]  # the elements around it, from the root
    line: int


def walk(
    file: TextFile, builder: Builder, start: Callable[[str, Attributes], None], end: Callable[[str, str], None]
) -> None:
    """Opens the file, and calls `start(tag, attributes)` and `end(tag, text)` for each element.

    `builder.line` is that of the last start tag. The text is what follows that tag, or the element's last child.
    """
    stream, path = _Stream(file, builder), []
    text = stream.text

    def started(name: str, attributes: Attributes) -> None:
        path.append(name.rpartition(":")[2])
        if len(path) > limits.XML_DEPTH:
            raise stream.too_deep()
        text.clear()
        builder.line = stream.line()
        start(path[-1], attributes)

    def ended(_: str) -> None:
        end(path.pop(), "".join(text).strip())
        text.clear()

    stream.parser.StartElementHandler, stream.parser.EndElementHandler = started, ended
    for _ in stream.steps():
        pass


def check(file: TextFile, builder: Builder) -> None:
    """Opens the file, and refuses it if it is damaged or declares an entity. Its nesting is left to the caller."""
    stream = _Stream(file, builder)
    stream.parser.CharacterDataHandler = None
    for _ in stream.steps():
        pass


def records(
    file: TextFile, builder: Builder, tags: Collection[str], passed: Callable[[str, Attributes], None] | None = None
) -> Iterator[Record]:
    """Opens the file, and gives each outermost element that has one of these tags. `builder.line` is its line.

    `passed` hears of the elements outside them.
    """
    stream, finished = _Stream(file, builder), []
    parser, text = stream.parser, stream.text
    within: list[tuple[str, Attributes]] = []
    path: list[str] = []  # from the record inwards
    leaves: list[tuple[str, str, str]] = []
    inner: list[tuple[str, Attributes]] = []
    own: Attributes = {}
    line = room = 0

    def started(name: str, attributes: Attributes) -> None:
        nonlocal leaves, inner, own, line, room
        if ":" in name:
            name = name.rpartition(":")[2]
        if path:
            path.append(name)
            if attributes:
                inner.append((name, attributes))
            if len(path) > room:
                raise stream.too_deep()
        elif name in tags:
            path.append(name)
            leaves, inner, own, line, room = [], [], attributes, stream.line(), limits.XML_DEPTH - len(within)
        else:
            within.append((name, attributes))
            if passed:
                passed(name, attributes)
            if len(within) > limits.XML_DEPTH:
                raise stream.too_deep()
        text.clear()

    def ended(_: str) -> None:
        if path:
            name = path.pop()
            if path:
                leaves.append((path[-1], name, "".join(text).strip()))
            else:
                finished.append(Record(name, own, "".join(text).strip(), leaves, inner, tuple(within), line))
        else:
            within.pop()
        text.clear()

    parser.StartElementHandler, parser.EndElementHandler = started, ended
    for _ in stream.steps():
        for record in finished:
            builder.line = record.line
            yield record
        finished.clear()


class _Stream:
    def __init__(self, file: TextFile, builder: Builder) -> None:
        builder.open(file)
        self.file, self.progress = file, builder.settings.progress
        self.data = file.data.lstrip()
        self.lines_before = file.data.count(b"\n", 0, len(file.data) - len(self.data))
        self.text: list[str] = []
        self.parser = expat.ParserCreate("utf-8")
        self.parser.buffer_text = True
        self.parser.CharacterDataHandler = self.text.append
        self.parser.EntityDeclHandler = self._refuse_entity

    def steps(self) -> Iterator[None]:
        data = self.data
        for at in range(0, len(data), _STEP):
            self.progress(at / len(data), f"Reading {self.file.name}")
            try:
                self.parser.Parse(data[at : at + _STEP], at + _STEP >= len(data))
            except expat.ExpatError as error:
                cause = expat.ErrorString(error.code)
                message = f"The XML is damaged or cut short: {cause}. Repair it or export it again."
                raise self.file.error(message, error.lineno + self.lines_before) from None
            if at - self.parser.CurrentByteIndex > limits.LINE_BYTES:
                raise self._fatal(f"A tag is longer than the limit of {limits.LINE_BYTES:,} bytes. Repair the file.")
            yield
        # They and the parser refer to each other, which would keep all that was read until garbage is collected.
        self.parser.StartElementHandler = self.parser.EndElementHandler = self.parser.EntityDeclHandler = None

    def line(self) -> int:
        return self.parser.CurrentLineNumber + self.lines_before

    def too_deep(self) -> NetAdjustError:
        return self._fatal(f"The XML is nested deeper than the limit of {limits.XML_DEPTH}. Repair the file.")

    def _fatal(self, message: str) -> NetAdjustError:
        return self.file.error(message, self.line())

    def _refuse_entity(self, *_: object) -> None:
        raise self._fatal("The file declares an XML entity, which is not allowed. Write out the entity's text instead.")
