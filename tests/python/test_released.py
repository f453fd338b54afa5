import subprocess
import sys

from conftest import ROOT


def test_a_program_for_release_1_1_prints_what_it_did():
    folder = ROOT / "tests/fixtures/v1.1"
    run = subprocess.run([sys.executable, "-B", folder / "program.py"], capture_output=True, text=True)
    assert run.stdout == (folder / "program.txt").read_text(), run.stderr
