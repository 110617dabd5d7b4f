"""The ids by which sources name their events."""

import re

from seiswatch.formats.limits import MAX_TEXT_LENGTH

_RESOURCE_ID = re.compile(
    r"""(?:smi|quakeml): (?:
        .*[?&/;]ev(?:ent)?id=([^&]+).*                    # a service's query
      | (\w\w)\.anss\.org/event/(?:\2/?)?(\w+)            # an ANSS network, whose code ComCat puts first
      | .*?/event/(.+)
      | .*?/((?:\d+/)*[^/]+?)(?:/event)?                  # the last part, with any year or month before it
    )""",
    re.IGNORECASE | re.VERBOSE,
)


def short_id(source_id: str) -> str:
    """Strip the QuakeML wrapping from an id, so that it is the same in every format a service offers."""
    match = _RESOURCE_ID.fullmatch(source_id) if ":" in source_id and len(source_id) <= MAX_TEXT_LENGTH else None
    return "".join(match.groups("")) if match else source_id
