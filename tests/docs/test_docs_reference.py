"""The docs' links lead somewhere, and the reference agrees with the help pages."""

import re
from collections import Counter
from itertools import pairwise
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from markdown_it import MarkdownIt
from typer.testing import CliRunner

from supplychain_cli.cli.app import app

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
COMMANDS = [command.callback.__name__ for command in app.registered_commands]


def tokens(page):
    return MarkdownIt().enable("table").parse(page.read_text(encoding="utf-8"))


def links(page):
    spans = [span for token in tokens(page) for span in token.children or ()]
    return [span.attrs[key] for span in spans for key in ("href", "src") if key in span.attrs]


def anchors(page):
    """The headings' anchors, as GitHub makes them."""
    seen = Counter()
    for opening, heading in pairwise(tokens(page)):
        if opening.type == "heading_open":
            text = "".join(span.content for span in heading.children)
            slug = re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-")
            yield f"{slug}-{seen[slug]}" if seen[slug] else slug
            seen[slug] += 1


def broken_links(page):
    for link in links(page):
        url = urlsplit(link)
        target = page.parent / unquote(url.path) if url.path else page
        if url.scheme:
            continue
        if not target.exists() or (url.fragment and unquote(url.fragment) not in anchors(target)):
            yield link


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_resolves(page):
    assert list(broken_links(page)) == []


def test_broken_links_are_noticed(tmp_path):
    (tmp_path / "b.md").write_text("# `--set`, twice\n# `--set`, twice\n```\n# code\n```\n")
    (tmp_path / "a.md").write_text(
        "# Top\n[a](#top) [b](b.md#--set-twice-1) `[c](code.md)` [d](https://example.org)\n\n"
        "|x|\n|-|\n|[e](c.md) [f](b.md#code) [g](#end) ![h](h.png)|\n"
    )
    assert list(broken_links(tmp_path / "a.md")) == ["c.md", "b.md#code", "#end", "h.png"]


def test_the_readme_leads_to_every_page():
    assert {f"docs/{page.name}" for page in PAGES[1:]} <= set(links(PAGES[0]))


def test_the_architecture_names_only_files_that_exist():
    page = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    named = set(re.findall(r"`([\w/]+(?:/|\.py|\.html))`", page))
    paths = [
        path for top in ("supplychain_cli", "tests", "bench") for path in ROOT.glob(f"{top}/**/*")
    ]
    known = {path.as_posix() for path in paths} | {path.parent.as_posix() + "/" for path in paths}
    assert len(named) > 50
    assert [name for name in named if not any(path.endswith(f"/{name}") for path in known)] == []


@pytest.mark.parametrize("command", COMMANDS)
def test_the_reference_has_every_option_of_the_help(command):
    result = CliRunner().invoke(app, [command, "--help"], env={"COLUMNS": "80"})
    shown = re.sub(r"\x1b\[[\d;]*m", "", result.output)
    assert result.exit_code == 0
    assert "<bool>" not in shown
    sections = (ROOT / "docs/commands.md").read_text(encoding="utf-8").split("\n## ")
    reference = "".join(section for section in sections if section.startswith(command))
    options = set(re.findall(r"^\W[ *]+(--[a-z-]+)", shown, re.MULTILINE))
    assert options - set(re.findall(r"--[a-z-]+", reference)) == {"--help"}
