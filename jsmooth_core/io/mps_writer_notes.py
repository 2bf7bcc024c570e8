"""What the comments at the top of an MPS file say about the program that wrote it."""

import re

_HEADER_SIZE = 4096
_PULP_MAXIMIZES = re.compile(rb"\*SENSE:Maximize\s", re.IGNORECASE)
_GLPK = re.compile(rb"\*\s*Non-zeros:\s*\d+\s+\*\s*Format:\s*(Free|Fixed)\s+MPS", re.IGNORECASE)
_OR_TOOLS = re.compile(rb"\*\s*Generated\s+by\s+MPModelProtoExporter\s", re.IGNORECASE)
_OR_TOOLS_COLUMNS = re.compile(rb"\*\s*Variables\s*:\s*(\d{1,18})\s", re.IGNORECASE)


class WriterNotes:
    def __init__(self, head: bytes) -> None:
        header = head[:_HEADER_SIZE]
        # PuLP records the sense nowhere but on the first line.
        self.maximize = bool(_PULP_MAXIMIZES.match(header))
        self.by_glpk = bool(_GLPK.search(header))
        self.by_or_tools = bool(_OR_TOOLS.search(header))
        stated = _OR_TOOLS_COLUMNS.search(header) if self.by_or_tools else None
        self.column_count = int(stated[1]) if stated else None
