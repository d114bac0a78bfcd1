"""Follow a tutorial as its reader does, in an empty folder.

`python -m tests.manual.tutorials [PAGE ...]` rewrites the outputs and the pictures of the pages.

A `toml` or `python` block is a file, which its first line names: `# pipe.toml`. An `sh` block is run, and the
`text` block right after it holds what it prints. A picture is the file of that name that the commands wrote,
or else a screenshot of the HTML page of that name.
"""

import io
import os
import re
import runpy
import shlex
import shutil
import sys
from argparse import ArgumentParser
from contextlib import chdir, redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

from PIL import Image
from typer.testing import CliRunner

from phpmodels.cases import registry
from phpmodels.cli import app
from tests.manual.pages import ROOT

FOLDER = ROOT / "docs" / "tutorials"
TUTORIALS = {page.stem: page for page in sorted(FOLDER.glob("*.md"))}
BLOCK = re.compile(
    r"^```(?P<language>\w+)\n(?P<code>.*?)^```\n(?:\n```text\n(?P<output>.*?)^```\n)?",
    re.DOTALL | re.MULTILINE,
)
PICTURE_WIDTH = 1100  # With 256 colours, this keeps a picture under about 100 kB.


def outside_tutorials(blocks: dict[str, list[str]]) -> dict[str, list[str]]:
    """Of blocks by page, those that test_tutorials.py does not run."""
    return {page: found for page, found in blocks.items() if (ROOT / page).parent != FOLDER}


def follow(text: str, folder: Path) -> str:
    """The page, with what its commands print now in place of its outputs."""
    with (
        chdir(folder),
        patch.object(sys, "path", [str(folder), *sys.path]),
        patch.object(registry, "_components", {}),
    ):
        try:
            return BLOCK.sub(_do, text)
        finally:
            for script in folder.glob("*.py"):
                sys.modules.pop(script.stem, None)


def outputs(text: str) -> str:
    return "".join(block["output"] or "" for block in BLOCK.finditer(text))


def pictures(text: str, folder: Path) -> dict[Path, Path]:
    """For each picture of a page, the file in the reader's folder that it shows."""
    shown = [FOLDER / link for link in re.findall(r"!\[[^]]*\]\((\S+?)\)", text)]
    written = {picture: folder / picture.name for picture in shown}
    return {
        picture: file if file.exists() else file.with_suffix(".html") for picture, file in written.items()
    }


def _do(block: re.Match[str]) -> str:
    language, code = block["language"], block["code"]
    if language != "sh":
        name = re.match(r"# (\w+\.(?:toml|py))\n", code)
        assert name, f"Begin this block with the name of its file, as in '# pipe.toml':\n{code}"
        Path(name[1]).write_text(code, encoding="utf-8")
        return block[0]
    printed = "".join(_run(line) for line in code.replace("\\\n", "").splitlines())
    return f"```sh\n{code}```\n" + (f"\n```text\n{printed}```\n" if printed else "")


def _run(line: str) -> str:
    """In this process, which saves the seconds that each new one takes to load the kernels."""
    match shlex.split(line, comments=True):
        case ["phpmodels", *words]:
            done = CliRunner().invoke(app, words)
            assert done.exit_code == 0, f"{line}\n{done.output}"
            progress = {
                note for note in done.stderr.splitlines() if not note.startswith(("Warning", "Wrote"))
            }
            lines = [printed for printed in done.output.splitlines() if printed not in progress]
        case ["python", script]:
            with redirect_stdout(io.StringIO()) as stream:
                runpy.run_path(script, run_name="__main__")
            lines = stream.getvalue().splitlines()
        case ["python", "-m", "pip", "install", _]:  # Installing is what leads here.
            lines = []
        case _:
            raise AssertionError(f"A tutorial can only run phpmodels, a script or pip, and not: {line}")
    return "".join(f"{printed.rstrip()}\n" for printed in lines if "computing time" not in printed)


def _screenshot(page: Path) -> io.BytesIO:
    """The viewer at the end of its run."""
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        path = os.environ.get("PHPMODELS_BROWSER") or shutil.which("chromium")
        tab = playwright.chromium.launch(executable_path=path).new_page(
            viewport={"width": PICTURE_WIDTH, "height": 800}, reduced_motion="reduce"
        )
        tab.goto(page.as_uri())
        tab.wait_for_timeout(3000)  # The page unpacks its frames first.
        tab.keyboard.press("End")
        tab.wait_for_timeout(500)
        return io.BytesIO(tab.screenshot())


def _shrink(source: Path, picture: Path) -> None:
    image = Image.open(_screenshot(source) if source.suffix == ".html" else source).convert("RGB")
    image.thumbnail((PICTURE_WIDTH, 2 * PICTURE_WIDTH), Image.Resampling.HAMMING)
    picture.parent.mkdir(exist_ok=True)
    image.quantize(256, Image.Quantize.FASTOCTREE).save(picture, optimize=True)


def refresh(page: Path) -> None:
    with TemporaryDirectory() as scratch:
        text = follow(page.read_text(encoding="utf-8"), Path(scratch))
        page.write_text(text, encoding="utf-8")
        for picture, source in pictures(text, Path(scratch)).items():
            _shrink(source, picture)


if __name__ == "__main__":
    parser = ArgumentParser(description="Rewrite the outputs and the pictures of the tutorials.")
    parser.add_argument("pages", nargs="*", metavar="PAGE", help=f"{', '.join(TUTORIALS)}. Default: all.")
    names = [Path(page).stem for page in parser.parse_args().pages] or list(TUTORIALS)
    if unknown := set(names) - set(TUTORIALS):
        parser.error(f"There is no tutorial {', '.join(unknown)}. Choose from {', '.join(TUTORIALS)}.")
    for name in names:
        refresh(TUTORIALS[name])
        print(f"Refreshed {name}. Check that its prose still agrees with its numbers and pictures.")
