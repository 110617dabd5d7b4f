"""How much a document may hold. Each limit is well above real use, and bounds the time and memory of a refusal."""

from seiswatch_detectors.errors import InputError

MIB = 2**20

MAX_FILE_BYTES = 8192 * MIB
MAX_MESSAGE_BYTES = 256 * MIB
MAX_MESSAGE_RECORDS = 500_000
MAX_MESSAGE_BULLETIN_BYTES = 2 * MIB
MAX_MESSAGE_BULLETIN_EVENTS = 2000
MAX_RECORD_BYTES = 16 * MIB
MAX_RECORD_TAGS = 1_000_000
MAX_JSON_RECORD_BYTES = 4 * MIB
MAX_WORKBOOK_BYTES = 128 * MIB
MAX_WORKBOOK_MEMORY_BYTES = 2048 * MIB
MAX_WORKBOOK_SECONDS = 120
MAX_SHEETS = 1000
MAX_LINE_BYTES = MIB // 8
MAX_COLUMNS = 1000
MAX_EMPTY_LINES = 2_000_000
MAX_EXPANSION = 250
MAX_REJECTS_IN_A_ROW = 10_000
MAX_TEXT_LENGTH = 512
MAX_ALIASES = 100


class TooLargeError(InputError):
    """A document is past one of the limits."""
