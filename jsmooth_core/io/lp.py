"""Files in CPLEX's LP format: the order of the sections and what they mean together."""

import math
import re

import numpy as np

from jsmooth_core import changes
from jsmooth_core.io import lp_sections, split_rows
from jsmooth_core.io.errors import ONLY_LINEAR_AND_QUADRATIC, RELAX_HINT, FormatError, quoted
from jsmooth_core.io.lp_headers import KEYWORDS, REFUSED_SECTIONS, Headers
from jsmooth_core.io.lp_terms import Terms
from jsmooth_core.io.lp_tokens import Tokens
from jsmooth_core.io.names import Names
from jsmooth_core.io.text import Text
from jsmooth_core.model.arrays import Vector
from jsmooth_core.problem import Problem

_OPENING_SECTIONS = ("minimize", "maximize", "rows")
_OPENING_WORDS = "|".join(KEYWORDS[section] for section in _OPENING_SECTIONS)
OPENING = re.compile(rf"\s*(?:\\|/\*|(?:{_OPENING_WORDS})(?!\w))".encode(), re.IGNORECASE)
_LISTED = {"general": "an integer", "binary": "a binary", "semi": "a semi-continuous"}
# How the files of Pyomo, PuLP and GLPK, of HiGHS, and of linopy begin. Programs do not misspell.
_BY_A_PROGRAM = re.compile(rb"\\\*.*\*\\\s|\\ File written by |m(?:in|ax)\s+obj:(?:\r?\n){2}")
_BY_GLPK = re.compile(rb"\\\* Problem: ")
# The format allows these in a name, but a person who types them means arithmetic.
_ARITHMETIC = re.compile(r"(.+?)(?:/[\d.]+|[²³,])")


def parse(text: Text, relax: bool) -> tuple[Problem, list[FormatError]]:
    """The model, and any doubts about it."""
    reading = _Reading(text, relax)
    reading.read_sections()
    return reading.problem(), reading.doubts


class _Reading:
    def __init__(self, text: Text, relax: bool) -> None:
        self.relax = relax
        self.by_a_program = bool(_BY_A_PROGRAM.match(text.head))
        self.by_glpk = bool(_BY_GLPK.match(text.head))
        self.tokens = Tokens(text)
        self.columns = Names(self.tokens)
        self.headers = Headers(self.tokens, self.columns)
        self.doubts = self.headers.doubts
        self.terms = Terms(self.headers)
        self.rows, self.bounds = lp_sections.Rows(self.terms), lp_sections.Bounds(self.terms)
        self.listed: dict[str, list[int]] = {section: [] for section in _LISTED}

    def read_sections(self) -> None:
        tokens, headers = self.tokens, self.headers
        if not tokens.advance():
            raise tokens.error("the file holds no model")
        self.objective_line, not_an_opening = (
            tokens.number,
            tokens.unexpected("Minimize or Maximize"),
        )
        if not headers.enter() or headers.section not in _OPENING_SECTIONS:
            raise not_an_opening
        self.maximize = headers.section == "maximize"
        self.offset = lp_sections.read_objective(self.terms)
        if headers.section == "rows":
            self.rows.read()
        while self._enter_section() != "end":
            self._read_section(headers.section)
        if tokens.count:
            self.doubts.append(tokens.error("the text after End is ignored"))

    def _enter_section(self) -> str:
        self.header_line = self.tokens.number
        if not self.headers.enter():
            raise self.tokens.error("the file ends without End, so it may be truncated")
        return self.headers.section

    def _read_section(self, section: str) -> None:
        if section == "rows":
            self.rows.read()
        elif section in REFUSED_SECTIONS:
            self._refuse_unless_empty(REFUSED_SECTIONS[section])
        elif section in ("minimize", "maximize"):
            raise FormatError("the objective must come first, and only once", self.header_line)
        else:
            declared = self.columns.count
            if section == "bounds":
                self.bounds.read()
            else:
                self._read_list(section)
            self._doubt_added_columns(declared)

    def _refuse_unless_empty(self, what: str) -> None:
        """Older versions of HiGHS write every header."""
        if self.tokens.count and self.tokens.word(0).lower() != "end":
            raise FormatError(
                f"the model has {what}, {ONLY_LINEAR_AND_QUADRATIC}", self.header_line
            )

    def _read_list(self, section: str) -> None:
        line, first = self.tokens.number, self.tokens.word(0)
        columns = lp_sections.read_list(self.terms)
        if columns and not self.relax:
            cause = f"{quoted(first)} is {_LISTED[section]} variable, {ONLY_LINEAR_AND_QUADRATIC}"
            raise FormatError(f"{cause}; {RELAX_HINT}", line)
        self.listed[section] += columns

    def _doubt_added_columns(self, declared: int) -> None:
        added = self.columns.count - declared
        if added and not self.by_a_program:
            others = f" (and {added - 1} more)" if added > 1 else ""
            cause = (
                f"{quoted(self.columns.name(declared))}{others} in this section is in neither the "
                "objective nor a row, so it is read as an unused variable; if the name is "
                "misspelt, its bound is lost"
            )
            self.doubts.append(FormatError(cause, self.header_line))

    def problem(self) -> Problem:
        matrix, names = self.terms.matrix(), self.columns.as_tuple()
        rows = split_rows.joined(matrix[1:], *self.rows.bounds(), self.rows.names())
        self._doubt_arithmetic(names)
        problem = Problem(
            matrix[:1].toarray().ravel(),
            rows.A,
            rows.lower,
            rows.upper,
            *self._column_bounds(names),
            offset=self.offset or self._constant_of_glpk(),
            maximize=self.maximize,
            row_names=rows.names,
            column_names=names,
        )
        if (Q := self.terms.quadratic_matrix()) is None:
            return problem
        try:
            return changes.updated(problem, {"Q": Q})
        except ValueError as error:
            raise FormatError(str(error), self.objective_line) from None

    def _doubt_arithmetic(self, names: tuple[str, ...]) -> None:
        if self.by_a_program or not re.search("[/²³]|, ", " ".join(names) + " "):
            return
        known = set(names)
        for match in filter(None, map(_ARITHMETIC.fullmatch, names)):
            if match[1] in known:
                cause = f"{quoted(match[0])} is read as a name, unrelated to {quoted(match[1])}"
                self.doubts.append(FormatError(cause))
                return

    def _constant_of_glpk(self) -> float:
        try:
            constant = float(self.tokens.constant_in_comment or 0) if self.by_glpk else 0.0
        except ValueError:
            return 0.0
        if not constant or not math.isfinite(constant):
            return 0.0
        cause = (
            f"GLPK wrote the objective's constant, {constant:g}, as a comment; "
            "it is read here, but most other solvers leave it out"
        )
        self.doubts.append(FormatError(cause))
        return constant

    def _column_bounds(self, names: tuple[str, ...]) -> tuple[Vector, Vector]:
        lower, upper = self.bounds.given()
        for column, line in self.bounds.negative_uppers.items():
            if np.isnan(lower[column]) and upper[column] < 0:
                cause = (
                    f"{quoted(names[column])} has a negative upper bound but keeps the default "
                    "lower bound of 0; write -inf <= before it to lift that"
                )
                self.doubts.append(FormatError(cause, line))
                break
        lower, upper = np.where(np.isnan(lower), 0.0, lower), np.fmin(upper, np.inf)
        binary, semi = self.listed["binary"], self.listed["semi"]
        lower[binary], upper[binary] = np.maximum(lower[binary], 0), np.minimum(upper[binary], 1)
        lower[semi], upper[semi] = np.minimum(lower[semi], 0), np.maximum(upper[semi], 0)
        return lower, upper
