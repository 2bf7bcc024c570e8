"""MPS files, free and fixed: the order of the sections and what they mean together."""

import re
from itertools import compress

import numpy as np
import scipy.sparse as sp

from jsmooth_core.io import mps_sections
from jsmooth_core.io.errors import FormatError, quoted
from jsmooth_core.io.mps_cards import REFUSED_SECTIONS, Cards
from jsmooth_core.model.arrays import Vector
from jsmooth_core.problem import Problem

_MAXIMIZES = dict.fromkeys(("MAX", "MAXIMIZE", "MAXIMISE"), True) | dict.fromkeys(
    ("MIN", "MINIMIZE", "MINIMISE"), False
)
_MUST_FOLLOW = {"COLUMNS": "ROWS", "RHS": "ROWS", "RANGES": "ROWS", "BOUNDS": "COLUMNS"}
# PuLP records the sense nowhere but in this comment on the first line.
_PULP_MAXIMIZES = re.compile(rb"\*SENSE:Maximize\s", re.IGNORECASE)
_TRUNCATED = "the file ends without ENDATA, so it may be truncated"


def parse(text: bytes, relax: bool) -> tuple[Problem, list[FormatError]]:
    """The model, and any doubts about it.

    Nothing in a file says whether it is free or fixed, so it is whichever reading holds.
    """
    free, fixed = Cards(text, fixed=False), Cards(text, fixed=True)
    try:
        problem = _Model(text, free, relax).read()
    except FormatError as free_error:
        try:
            return _Model(text, fixed, relax).read(), fixed.doubts
        except FormatError as fixed_error:
            # The reading that got further is more likely the one that was meant.
            if fixed.number <= free.number:
                raise free_error from None
            why = f"read as fixed MPS, because as free MPS line {free_error.line} fails"
            raise FormatError(f"{fixed_error} ({why}: {free_error})", fixed_error.line) from None
    if free.fits_fixed_fields and free.first_spaced_line:
        _require_unreadable(_Model(text, fixed, relax), free.first_spaced_line)
    return problem, free.doubts


def _require_unreadable(second_reading: "_Model", line: int) -> None:
    try:
        second_reading.read()
    except FormatError:
        return
    raise FormatError(
        "the file is valid both as free MPS and as fixed MPS with spaces in names; "
        "take the spaces out of the names, or put single spaces between the fields",
        line,
    )


class _Model:
    """One reading of a file. Rows of type N are kept with the others until the end."""

    def __init__(self, text: bytes, cards: Cards, relax: bool) -> None:
        self.cards, self.relax = cards, relax
        self.seen: set[str] = set()
        self.maximize = bool(_PULP_MAXIMIZES.match(text))
        self.objective_name, self.objective_line = "", 0

    def read(self) -> Problem:
        cards = self.cards
        if not cards.advance():
            raise cards.error("the file holds no model")
        while (section := cards.word(0).upper()) != "ENDATA":
            if not section:
                raise cards.error(_TRUNCATED)
            try:
                self._read_section("OBJSENSE" if section == "OBJSENS" else section)
            except FormatError as error:
                if self.seen and error.line == cards.number and cards.at_last_line():
                    raise self._at_last_line(error) from None
                raise
        if "COLUMNS" not in self.seen:
            raise cards.error("the file has no COLUMNS section")
        self._refuse_appendix()
        return self._problem()

    def _at_last_line(self, error: FormatError) -> FormatError:
        complete = self.cards.word(0).upper() == "ENDATA"
        return error if complete else self.cards.error(f"{error}; {_TRUNCATED}")

    def _read_section(self, section: str) -> None:
        cards = self.cards
        self._refuse_if_not_linear(section)
        if section not in ("NAME", "OBJSENSE", "OBJNAME", "ROWS", *_MUST_FOLLOW):
            hint = "" if self.seen else "; only the MPS and NL formats are read"
            raise cards.error(f"expected an MPS section, found {quoted(cards.word(0))}{hint}")
        if section in self.seen:
            raise cards.error(f"the file has a second {section} section")
        if section in _MUST_FOLLOW and _MUST_FOLLOW[section] not in self.seen:
            raise cards.error(f"{section} must come after {_MUST_FOLLOW[section]}")
        if section in _MUST_FOLLOW and cards.count > 2 or section == "ROWS" and cards.count > 1:
            raise cards.error(f"expected nothing after {section} on its line")
        self.seen.add(section)
        getattr(self, f"_read_{section.lower()}")()

    def _refuse_if_not_linear(self, section: str) -> None:
        if section in REFUSED_SECTIONS:
            raise self.cards.error(
                f"section {section} gives the model {REFUSED_SECTIONS[section]}, "
                "and jsmooth solves only linear programs"
            )

    def _refuse_appendix(self) -> None:
        """Older quadratic programs put their quadratic part after the first ENDATA."""
        while self.cards.advance():
            if self.cards.count <= 2:
                self._refuse_if_not_linear(self.cards.word(0).upper())

    def _read_name(self) -> None:
        self.cards.advance()

    def _read_objsense(self) -> None:
        sense = self._single_value()
        if sense.upper() not in _MAXIMIZES:
            raise self.cards.error(f"expected MIN or MAX, found {quoted(sense)}")
        self.maximize = _MAXIMIZES[sense.upper()]
        self.cards.advance()

    def _read_objname(self) -> None:
        self.objective_name, self.objective_line = self._single_value(), self.cards.number
        self.cards.advance()

    def _single_value(self) -> str:
        """What follows the header, on the same line or the next."""
        cards, first = self.cards, 1
        if cards.count == 1:
            cards.advance()
            first = 0
        return " ".join(map(cards.word, range(first, cards.count)))

    def _read_rows(self) -> None:
        self.rows, kinds = mps_sections.read_rows(self.cards)
        self.kinds = np.frombuffer(kinds, dtype="S1")
        self.sides = self.ranges = np.full(len(kinds), np.nan)

    def _read_columns(self) -> None:
        self.columns, self.entries, self.integers = mps_sections.read_columns(
            self.cards, self.rows, self.relax
        )
        self.lower = self.upper = np.full(self.columns.count, np.nan)

    def _read_rhs(self) -> None:
        self.sides, self.side_lines = mps_sections.read_row_values(
            self.cards, self.rows, "right-hand side"
        )

    def _read_ranges(self) -> None:
        self.ranges = mps_sections.read_row_values(self.cards, self.rows, "range")[0]

    def _read_bounds(self) -> None:
        self.lower, self.upper = mps_sections.read_bounds(self.cards, self.columns, self.relax)

    def _problem(self) -> Problem:
        row_names = self.rows.as_tuple()
        matrix = sp.csc_array(self.entries, shape=(self.rows.count, self.columns.count))
        costs, offset = self._objective(matrix, row_names)
        kept = self.kinds != b"N"
        row_lower, row_upper = self._row_bounds()
        return Problem(
            costs,
            matrix[np.flatnonzero(kept)],
            row_lower[kept],
            row_upper[kept],
            *self._column_bounds(),
            offset=offset,
            maximize=self.maximize,
            row_names=tuple(compress(row_names, kept.tolist())),
            column_names=self.columns.as_tuple(),
        )

    def _objective(
        self, matrix: sp.csc_array, names: tuple[str, ...]
    ) -> tuple[Vector | None, float]:
        free_rows = np.flatnonzero(self.kinds == b"N")
        if self.objective_name:
            free_rows = free_rows[[names[row] == self.objective_name for row in free_rows]]
            if not free_rows.size:
                cause = f"the objective {quoted(self.objective_name)} is not a row of type N"
                raise FormatError(cause, self.objective_line)
        if not free_rows.size:
            return None, 0.0
        side = self.sides[free_rows[0]]
        if np.isinf(side):
            line = int(self.side_lines[free_rows[0]])
            raise FormatError("the objective's constant is infinite", line)
        # As in any row, the right-hand side is the constant moved across the equals sign.
        return matrix[free_rows[:1]].toarray().ravel(), 0.0 if np.isnan(side) else 0.0 - side

    def _row_bounds(self) -> tuple[Vector, Vector]:
        kinds, ranged = self.kinds, ~np.isnan(self.ranges)
        sides = np.where(np.isnan(self.sides), 0.0, self.sides)
        undefined = ranged & np.isinf(sides) & (kinds != b"N")
        if undefined.any():
            line = int(self.side_lines[undefined].min())
            raise FormatError("a row with a range needs a finite right-hand side", line)
        width = np.where(ranged, np.abs(self.ranges), np.inf)
        downwards = (kinds == b"L") | (kinds == b"E") & (self.ranges < 0)
        upwards = (kinds == b"G") | (kinds == b"E") & (self.ranges > 0)
        with np.errstate(over="ignore", invalid="ignore"):
            below = np.where(np.isinf(width), -np.inf, sides - width)
            above = np.where(np.isinf(width), np.inf, sides + width)
        return np.where(downwards, below, sides), np.where(upwards, above, sides)

    def _column_bounds(self) -> tuple[Vector, Vector]:
        """By the format's convention, a marked integer with no bound at all is binary."""
        binary = np.zeros(self.columns.count, dtype=bool)
        binary[self.integers] = True
        default_upper = np.where(binary & np.isnan(self.lower), 1.0, np.inf)
        return (
            np.where(np.isnan(self.lower), 0.0, self.lower),
            np.where(np.isnan(self.upper), default_upper, self.upper),
        )
