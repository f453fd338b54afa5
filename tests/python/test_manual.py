"""Runs the manual's examples as they are printed, but cut short."""

import os
import re
import shlex
import shutil

import popnetcod
import pytest
from conftest import ROOT, command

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


def run_line(line):
    words = [STAND_INS.get(word, word) for word in shlex.split(line, comments=True)]
    words = words[words.index("popnetcod") + 1 :]  # The tests of MPI start it with mpirun.
    for flag in {"--scale", "--seeds", "--threads"} & set(words):
        words[words.index(flag) + 1] = "1"
    if words[0] in ("run", "sweep") and "time_limit" not in line:
        words += ["--set", "time_limit=" + SHORT["time_limit"]]
    if words[0] == "reproduce":
        with open("tiny.txt", "w") as network:
            network.write("source router\nrouter client\n")
        words += ["--topology", "tiny.txt", "--seeds", "1"]
    output = words[-1] if words[-2] == ">" else None
    ended = command(*(words[:-2] if output else words))
    assert ended.returncode == 0, f"{line}\n{ended.stderr}"
    if output:
        with open(output, "w") as file:
            file.write(ended.stdout)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
@pytest.mark.filterwarnings("ignore::popnetcod.ResultWarning")
def test_the_examples_of(page, monkeypatch):
    def shortened(call):
        return lambda *arguments, settings=None, **flags: call(*arguments, settings=(settings or {}) | SHORT, **flags)

    monkeypatch.setattr(popnetcod, "run", shortened(popnetcod.run))
    monkeypatch.setattr(popnetcod, "sweep", shortened(popnetcod.sweep))
    names = {"__name__": "__main__"}
    for language, text in re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL):
        assert language in ("sh", "toml", "python", "cmake"), "no test runs this kind of example"
        if language == "python":
            exec(text, names)
        elif language == "toml":
            with open("example.toml", "w") as file:
                file.write(text)
            run_line("popnetcod run example.toml")
        elif language == "sh":
            for line in text.splitlines():
                if not line.startswith(SET_UP):
                    run_line(line)
