"""The manual's page of commands names every command and option."""

import re
from pathlib import Path

from typer.main import get_command

from phpmodels.cli import app

PAGE = Path(__file__).parents[2] / "docs/reference/commands.md"
SHARED = {"--set", "--json"}


def test_each_command_has_a_section_with_all_its_options():
    text = PAGE.read_text(encoding="utf-8")
    sections = dict(re.findall(r"^### (\w+)\n(.*?)(?=^##)", text, re.MULTILINE | re.DOTALL))
    commands = get_command(app).commands
    assert sections.keys() == commands.keys()
    for name, command in commands.items():
        options = {option for each in command.params for option in each.opts if option.startswith("--")}
        assert set(re.findall(r"--[a-z][a-z-]*", sections[name])) - SHARED == options - SHARED, name
