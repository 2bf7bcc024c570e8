"""Files mean what the programs that wrote them meant, or the reader says what is in doubt."""

import re
import shutil
import subprocess

import pytest
from numpy import inf

from jsmooth_core import Problem, read, solve
from tests.io.models import assert_same, read_content
from tests.io.samples import GLPK, OR_TOOLS

pytestmark = pytest.mark.filterwarnings("error")

GLPK_PLAIN = GLPK.replace("ROWS", "OBJSENSE MIN\nROWS").replace("   10 ", "    0 ")
UNUSED = Problem([1, 0, 0, 0], [[1, 0, 0, 0]], -inf, 3, [0, 0, -inf, 2], [4, inf, -3, 2], 10, True)


def uncommented(text):
    return re.sub(r"(?m)^\*.*", "", text)


@pytest.mark.parametrize("line_break", ["\n", "\r\n"])
def test_glpk_keeps_its_constant_and_its_missing_sense_is_pointed_out(tmp_path, line_break):
    with pytest.warns(UserWarning) as warned:
        problem = read_content(tmp_path, GLPK.replace("\n", line_break))
    assert_same(problem, Problem([1, 0], [[1, 0]], 1, inf, 0, [inf, 3], offset=10))
    constant, sense = (str(warning.message) for warning in warned)
    assert re.search("line 16: GLPK .* read as 10, .* read -10", constant)
    assert "is minimised; add the line 'OBJSENSE MAX'" in sense


def test_other_writers_negate_the_constant(tmp_path):
    assert read_content(tmp_path, uncommented(GLPK)).offset == -10


def test_a_stated_sense_settles_the_doubt(tmp_path):
    assert not read_content(tmp_path, GLPK_PLAIN).maximize
    assert read_content(tmp_path, GLPK_PLAIN.replace(" MIN", " MAX")).maximize


@pytest.mark.parametrize("old, new", [("least", "$east"), (" x ", " $x"), (" e ", " $e")])
def test_glpk_remarks_are_told_from_names_with_dollars(tmp_path, old, new):
    problem = read_content(tmp_path, GLPK_PLAIN.replace(old, new))
    assert_same(problem, read_content(tmp_path, GLPK_PLAIN))
    assert new.strip() in problem.row_names + problem.column_names


@pytest.mark.skipif(not shutil.which("glpsol"), reason="needs GLPK's glpsol")
@pytest.mark.parametrize("flag", ["--wmps", "--wfreemps"])
def test_what_glpsol_writes_has_the_optimum_that_it_finds(tmp_path, flag):
    (tmp_path / "given.mps").write_text(GLPK)
    arguments = ["glpsol", "--mps", "given.mps", flag, "written.mps", "-o", "report"]
    subprocess.run(arguments, cwd=tmp_path, check=True, capture_output=True)
    optimum = float(re.search(r"= (\S+) \(MINimum", (tmp_path / "report").read_text())[1])
    with pytest.warns(UserWarning, match="GLPK"):
        assert solve(read(tmp_path / "written.mps")).objective == pytest.approx(optimum)


def test_or_tools_declares_unused_variables_in_bounds(tmp_path):
    problem = read_content(tmp_path, OR_TOOLS)
    assert_same(problem, UNUSED)
    assert problem.column_names == ("x", "spare", "debt", "$cash")


def test_without_a_count_of_columns_they_may_be_misspelt(tmp_path):
    with pytest.warns(UserWarning, match=r"line 16: 'spare' \(and 2 more\) is not declared"):
        assert_same(read_content(tmp_path, uncommented(OR_TOOLS)), UNUSED)


def test_a_misspelling_shows_against_the_count(tmp_path):
    with pytest.warns(UserWarning, match="misspelt"):
        read_content(tmp_path, OR_TOOLS.replace("BOUND   x", "BOUND   X"))


def test_an_unused_integer_needs_relax(tmp_path):
    text = OR_TOOLS.replace("PL BOUND", "BV BOUND")
    with pytest.raises(ValueError, match="'spare' is a binary variable"):
        read_content(tmp_path, text)
    assert read_content(tmp_path, text, relax=True).upper[1] == 1


def test_or_tools_leaves_out_an_empty_columns_section(tmp_path):
    text = re.sub("COLUMNS\n.*\n", "", OR_TOOLS)
    problem = read_content(tmp_path, text)
    assert (problem.A.nnz, problem.upper.tolist()) == (0, [inf, 4, -3, 2])
    with pytest.raises(ValueError, match="BOUNDS must come after COLUMNS"):
        read_content(tmp_path, text.replace("ENDATA", "COLUMNS\nENDATA"))


@pytest.mark.parametrize(
    "column, bound", [("x", " MI BND x     0"), ("2", " MI B 1       2")], ids=["free", "fixed"]
)
def test_the_reading_that_invents_no_column_holds(tmp_path, column, bound):
    text = f"ROWS\n N  z\nCOLUMNS\n    {column}         z         1\nBOUNDS\n{bound}\nENDATA\n"
    problem = read_content(tmp_path, text)
    assert (problem.column_names, problem.lower.tolist()) == ((column,), [-inf])
