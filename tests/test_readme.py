import re

from click.testing import CliRunner

from lconvex.cli.main import main

from shared_data import ROOT


def test_the_first_example_prints_what_it_shows(tmp_path, monkeypatch):
    blocks = dict(re.findall(r"```(\w+)\n(.*?)```", (ROOT / "README.md").read_text(), re.S)[::-1])
    command, shown = blocks["console"].split("\n", 1)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "conjecture.py").write_text(blocks["python"])
    printed = CliRunner().invoke(main, command.split()[2:]).stdout

    def without_values(text):
        # Another release of z3 may pick another witness on the same structure.
        return [line for line in text.strip().split("\n") if not line.startswith("   ")]

    assert without_values(printed) == without_values(shown)
