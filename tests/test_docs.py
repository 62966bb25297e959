"""The examples in the docs are run as a reader would run them.

A page's `sh` blocks run in one shell and its `python` blocks in one interpreter. A `text` block after one
has lines of its output. `bash` blocks start servers or need an engine, and are not run.
"""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.stack import clean_environment
from tests.support.tables import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.M | re.S)
DIVIDER = "-=-next block-=-"
RUNNERS = {
    "sh": (["bash", "-e", "-c"], f"\necho {DIVIDER}\n"),
    "python": ([sys.executable, "-c"], f"\nprint('{DIVIDER}')\n"),
}


def examples(page, language):
    blocks = BLOCK.findall(page.read_text())
    for (kind, code), (next_kind, output) in zip(blocks, [*blocks[1:], ("", "")], strict=False):
        if kind == language:
            yield (
                code,
                [line for line in output.splitlines() if line.strip() != "…"] if next_kind == "text" else [],
            )


def squeezed(text):
    return "".join(text.split())


@pytest.mark.parametrize(
    ("page", "language"),
    [(page, language) for page in PAGES for language in RUNNERS if any(examples(page, language))],
    ids=lambda value: getattr(value, "stem", value),
)
def test_the_examples_run_and_print_what_is_shown(service, tmp_path, page, language):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    (command, divider), (codes, outputs) = RUNNERS[language], zip(*examples(page, language), strict=True)
    environment = clean_environment(url=service.url)
    environment["PATH"] = f"{Path(sys.executable).parent}:{environment['PATH']}"
    script = divider.join(codes).replace("http://127.0.0.1:8000", service.url)
    result = subprocess.run(
        [*command, script],
        cwd=tmp_path,
        env=environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    assert result.returncode == 0, result.stdout
    for printed, lines in zip(result.stdout.split(DIVIDER), outputs, strict=True):
        assert [line for line in lines if squeezed(line) not in squeezed(printed)] == [], printed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_every_link_leads_somewhere(page):
    for target, _, anchor in (
        link.partition("#") for link in re.findall(r"\]\((?!https?:)([^)]+)\)", page.read_text())
    ):
        file = page.parent / target if target else page
        assert file.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", file.read_text(), re.M)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings
            ]
