"""Runs the manual's examples as they are printed, but cut short."""

import itertools
import os
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import popnetcod
import pytest
from conftest import PROGRAM, ROOT

PAGES = [page for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))] if "```" in page.read_text()]
# Set-up, installation and packaging, which .ci/run goes through.
SET_UP = ("scripts/", "cmake ", "build/examples/", "python3 -m venv", "pip install", "#")
# For the files that a reader brings along.
STAND_INS = {"FILE": "requests.csv", "layer-generated.txt": "metro.txt", "layer-generated-TMM.txt": "metro.txt"}
SHORT = {"time_limit": "20ms"}


@pytest.fixture(autouse=True)
def in_a_copy_of_the_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "scenarios", tmp_path, dirs_exist_ok=True)
    for folder in ("scenarios", "tests"):
        os.symlink(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)


def cut_short(words):
    words = words[words.index("popnetcod") + 1 :]  # The tests of MPI start it with mpirun.
    for flag in {"--scale", "--seeds", "--threads"} & set(words):
        words[words.index(flag) + 1] = "1"
    is_short = "butterfly" in words or any("time_limit" in word for word in words)
    if words[0] in ("run", "sweep") and not is_short:
        words += ["--set", "time_limit=" + SHORT["time_limit"]]
    if words[0] in ("encode", "recode") and "--seed" not in words:
        words += ["--seed", "1"]  # Or the losses would now and then be too many.
    if words[0] == "reproduce":
        Path("tiny.txt").write_text("source router\nrouter client\n")
        words += ["--topology", "tiny.txt", "--seeds", "1"]
    return words


def run_line(line):
    words = [STAND_INS.get(word, word) for word in shlex.split(line, comments=True)]
    words, output = (words[:-2], words[-1]) if words[-2] == ">" else (words, None)
    piped = b""
    for is_bar, stage in itertools.groupby(words, lambda word: word == "|"):
        if not is_bar:
            ended = subprocess.run([PROGRAM, *cut_short(list(stage))], input=piped, capture_output=True)
            assert ended.returncode == 0, f"{line}\n{ended.stderr.decode()}"
            piped = ended.stdout
    if output:
        Path(output).write_bytes(piped)
    if "COPY" in words:
        assert Path("COPY").read_bytes() == Path(STAND_INS["FILE"]).read_bytes()


def is_from_an_example(code):
    """The build compiles the examples, and so any whole lines that are quoted from one."""

    def unindented(text):
        return "".join(f"\n{line.lstrip()}" for line in text.splitlines()) + "\n"

    return any(unindented(code) in unindented(file.read_text()) for file in ROOT.glob("examples/**/*.[ch]pp"))


def test_cpp_must_be_quoted_from_an_example():
    lines = (ROOT / "examples/relay_file.cpp").read_text().splitlines()[-12:]
    assert is_from_an_example("\n".join("    " + line for line in lines))
    assert not is_from_an_example("\n".join([*lines[:6], "changed();", *lines[6:]]))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
@pytest.mark.filterwarnings("ignore::popnetcod.ResultWarning")
def test_the_examples_of(page, monkeypatch):
    def shortened(call):
        return lambda *arguments, settings=None, **flags: call(*arguments, settings=(settings or {}) | SHORT, **flags)

    monkeypatch.setattr(popnetcod, "run", shortened(popnetcod.run))
    monkeypatch.setattr(popnetcod, "sweep", shortened(popnetcod.sweep))
    names = {"__name__": "__main__"}
    for language, text in re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL):
        assert language in ("sh", "toml", "python", "cmake", "cpp"), "no test runs this kind of example"
        if language == "python":
            exec(text, names)
        elif language == "cpp":
            assert is_from_an_example(text), f"no file in examples/ has these lines:\n{text}"
        elif language == "toml":
            with open("example.toml", "w") as file:
                file.write(text)
            run_line("popnetcod run example.toml")
        elif language == "sh":
            for line in text.splitlines():
                if not line.startswith(SET_UP):
                    run_line(line)
