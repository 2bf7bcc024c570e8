"""Names, file text and paths are shown escaped, and stored exactly."""

import json
import os
from pathlib import Path

import pytest

from jsmooth_core import Problem, read, solve
from jsmooth_core.cli import main
from tests.io.samples import NAMED_NL

# An escape sequence, its C1 form, delete, a right-to-left override and a line separator.
NAME = "é\x1b[2J\x9b2J\x7f\u202e\u2028z"
SHOWN = r"é\x1b[2J\x9b2J\x7f\u202e\u2028z"
INFEASIBLE = f"ROWS\n G {NAME}\nCOLUMNS\n {NAME} {NAME} -1\nRHS\n {NAME} 5\nENDATA\n"
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs control characters in paths")


def assert_escaped(text):
    assert SHOWN in text
    assert text.replace("\n", "").isprintable()


def test_the_log_escapes_names_and_the_json_keeps_them(capsys):
    Path("model.mps").write_text(INFEASIBLE, encoding="utf-8")
    assert main(["model.mps", "--json", "answer.json"]) == 3
    assert_escaped(capsys.readouterr().out)
    answer = json.loads(Path("answer.json").read_text())
    assert list(answer["x"]) == list(answer["duals"]) == [NAME]


def test_messages_in_python_escape_names():
    names = {"row_names": [NAME + "\n"], "column_names": [NAME]}
    problem = Problem([1], [[-1]], 5, None, **names)
    message = solve(problem).message
    assert f"row {SHOWN}\\n" in message and f"variable {SHOWN}" in message
    assert problem.column_names[0] == NAME
    with pytest.raises(ValueError) as raised:
        Problem([float("nan")], [[1]], 0, 1, **names)
    assert_escaped(str(raised.value))


def test_the_sol_file_escapes_names():
    crossed = NAMED_NL.replace("b\n2 0\n", "b\n0 1 0\n")
    Path("stub.nl").write_text(crossed)
    Path("stub.col").write_text(f"{NAME}\ny\n", encoding="utf-8")
    assert main(["stub.nl", "-AMPL"]) == 0
    assert_escaped(Path("stub.sol").read_text().replace(r"\xe9", "é"))


@posix_only
@pytest.mark.parametrize(
    "arguments",
    [
        [NAME],
        [NAME, "-AMPL"],
        ["model.mps", "--json", f"{NAME}/answer.json"],
        ["model.mps", "--plot", NAME],
    ],
)
def test_errors_escape_paths(capsys, arguments):
    assert main(arguments) == 1
    assert_escaped(capsys.readouterr().err)


def test_usage_errors_escape_arguments(capsys):
    with pytest.raises(SystemExit):
        main(["model.mps", NAME])
    assert_escaped(capsys.readouterr().err)


@posix_only
def test_the_reader_escapes_the_path_and_the_text():
    Path(NAME).write_text(f"ROWS\n {NAME} r\n", encoding="utf-8")
    with pytest.raises(ValueError) as raised:
        read(NAME)
    assert str(raised.value).count(SHOWN) == 2


@posix_only
def test_the_plot_escapes_the_path():
    os.rename("model.mps", NAME)
    assert main([NAME, "--plot", "picture.svg"]) == 0
    assert_escaped(Path("picture.svg").read_text(encoding="utf-8"))
