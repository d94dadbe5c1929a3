"""The files beside the code: the manual's links, and the pinned versions."""

import re
import tomllib
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text("utf-8"), flags=re.DOTALL)


def anchors(page):
    """As GitHub makes them: a repeated heading gets -1, -2 and so on."""
    names = [
        re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")
        for heading in re.findall(r"^#+ (.+)", prose(page), re.MULTILINE)
    ]
    return {f"{name}-{seen}" if (seen := names[:n].count(name)) else name for n, name in enumerate(names)}


def links(page):
    """The file and the anchor of each link within the project."""
    for address in re.findall(r"\]\(([^)\s]+)\)", re.sub(r"`[^`\n]*`", "", prose(page))):
        if "://" not in address:
            path, _, anchor = address.partition("#")
            yield (page.parent / path).resolve() if path else page, anchor


def test_every_link_and_anchor_in_the_manual_resolves():
    found = [(page, *link) for page in PAGES for link in links(page)]
    broken = [
        f"{page.relative_to(ROOT)} -> {target.name}#{anchor}"
        for page, target, anchor in found
        if not target.is_file() or (anchor and anchor not in anchors(target))
    ]
    assert found
    assert broken == []


def test_every_page_and_picture_can_be_reached_from_the_readme():
    reached, waiting = set(), [ROOT / "README.md"]
    while waiting:
        reached.add(page := waiting.pop())
        if page.suffix == ".md" and page.is_file():
            waiting += {target for target, _ in links(page)} - reached
    assert {*PAGES, *(ROOT / "docs").rglob("*.png")} - reached == set()


def test_the_pages_that_the_code_names_exist():
    folders = ("accounts", "benchmarks", "factory", "planning", "seamplan", "templates", "ural4_sim")
    files = [file for name in folders for kind in ("*.py", "*.html") for file in (ROOT / name).rglob(kind)]
    named = {name for file in files for name in re.findall(r"docs/[\w/-]+\.md", file.read_text("utf-8"))}
    assert named
    assert {name for name in named if not (ROOT / name).is_file()} == set()


def test_every_dependency_is_pinned_within_its_bounds_and_no_index_is_named():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    lines = (ROOT / "constraints.txt").read_text("utf-8").splitlines()
    assert [line for line in lines if "://" in line or line.startswith("-")] == []

    def here(texts):
        return [r for r in map(Requirement, texts) if r.marker is None or r.marker.evaluate()]

    pins = here(line for line in lines if not line.startswith("#"))
    versions = {canonicalize_name(pin.name): str(pin.specifier).removeprefix("==") for pin in pins}
    for needed in here(project["dependencies"] + project["optional-dependencies"]["dev"]):
        assert versions[canonicalize_name(needed.name)] in needed.specifier, needed
