"""XML as a stream of elements, with entities and the network off, in bounded memory."""

import re
from collections.abc import Iterator, Sequence

from lxml import etree

from seiswatch.formats.limits import MAX_RECORD_BYTES, MAX_RECORD_TAGS, MIB, TooLargeError
from seiswatch.formats.source import Source
from seiswatch_detectors.errors import InputError

Element = etree._Element

_PROLOG_OR_ROOT = re.compile(r"\s*(?:<\?.*?\?>|<!--.*?-->|<(!DOCTYPE\s+)?(?:[\w.-]+:)?([\w.-]+))", re.DOTALL | re.I)
_HTML = frozenset({"html", "head", "body", "h1", "div", "p", "script", "meta", "title", "pre", "table"})
HTML_REFUSAL = "it is an HTML page, not data; a server or proxy may have sent an error page"


def is_html(source: Source) -> bool:
    return bool((match := _root(source)) and match[2].lower() in _HTML)


def root_name(source: Source) -> str | None:
    """The name of the root element, or None if the document is not XML."""
    match = _root(source)
    if not match:
        if source.head.lstrip().startswith("<"):
            raise InputError("its XML is damaged or cut short before the first element")
        return None
    if match[2].lower() in _HTML:
        raise InputError(HTML_REFUSAL)
    if match[1]:
        raise InputError("it has a DOCTYPE, which is refused because entities can expand without bound; remove it")
    return match[2]


def _root(source: Source) -> re.Match[str] | None:
    position = 0
    while (match := _PROLOG_OR_ROOT.match(source.head, position)) and match[2] is None:
        position = match.end()
    return match


def elements(source: Source, names: Sequence[str]) -> Iterator[Element]:
    """Each complete element of these names, in any namespace. It is valid until the next is asked for."""
    parser = etree.XMLPullParser(
        events=("end",),
        tag=[f"{{*}}{name}" for name in names],
        encoding="utf-8",
        resolve_entities=False,
        no_network=True,
        remove_comments=True,
        remove_pis=True,
        remove_blank_text=True,
        collect_ids=False,
    )
    held_bytes = held_tags = 0
    try:
        for number, chunk in enumerate(source.chunks()):
            parser.feed((chunk if number else chunk.lstrip()).encode(errors="replace"))
            found = _completed(parser)
            yield from found
            if found:
                _discard(found)
                held_bytes = held_tags = 0
                continue
            held_bytes, held_tags = held_bytes + len(chunk), held_tags + chunk.count("<") + chunk.count("=")
            if held_bytes > MAX_RECORD_BYTES or held_tags > MAX_RECORD_TAGS:
                raise TooLargeError(
                    f"one record is past the limit of {MAX_RECORD_BYTES // MIB} MiB or {MAX_RECORD_TAGS:,} tags"
                )
        parser.close()
    except etree.XMLSyntaxError as error:
        if "depth" in error.msg:
            raise TooLargeError("its XML is nested deeper than the limit of 256 levels") from None
        raise InputError(f"its XML is damaged or cut short: {error.msg[:200]}") from None
    yield from _completed(parser)


def _completed(parser: etree.XMLPullParser) -> list[Element]:
    return [element for _, element in parser.read_events() if isinstance(element, Element)]


def _discard(found: list[Element]) -> None:
    """Free the elements and all that came before them. lxml does so fastest when no Python object refers to them."""
    element = found[-1]
    found.clear()
    element.clear()
    while (parent := element.getparent()) is not None:
        while element.getprevious() is not None:
            del parent[0]
        element = parent
