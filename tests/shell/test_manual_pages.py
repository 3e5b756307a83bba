"""The pages of the manual against each other, the menus and the methods."""

import re

import pytest

from railplanner.bundled import bundled_folder
from railplanner.gui.help.page_view import anchor_of
from railplanner.solvers.methods import METHODS

DOCS = bundled_folder("docs")
PAGES = {page: page.read_text(encoding="utf-8") for page in (*DOCS.rglob("*.md"), DOCS.parent / "README.md")}


def links_in(page):
    for link in re.findall(r"]\((?!https?:)([^)]+)\)", PAGES[page]):
        name, _, anchor = link.partition("#")
        yield (page.parent / name).resolve() if name else page, anchor


def menu_paths(menu, above=()):
    for action in menu.actions():
        path = (*above, action.text().replace("&", ""))
        yield " › ".join(path)
        if action.menu():
            yield from menu_paths(action.menu(), path)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(DOCS.parent).as_posix())
def test_every_link_leads_to_a_file_and_a_heading(page):
    for target, anchor in links_in(page):
        assert target.exists()
        if anchor:
            assert anchor in map(anchor_of, re.findall(r"^#+ (.*)", PAGES[target], re.MULTILINE))


def test_every_page_is_in_the_index_and_every_picture_on_a_page():
    assert set(DOCS.rglob("*.md")) - {target for target, _ in links_in(DOCS / "index.md")} <= {DOCS / "index.md"}
    assert set(DOCS.glob("images/*")) <= {target for page in PAGES for target, _ in links_in(page)}


def test_every_menu_path_is_in_the_window(window):
    named = {" ".join(path.split()) for text in PAGES.values() for path in re.findall(r"\*\*(\w+ › [^*]+)\*\*", text)}
    assert named
    assert named - set(menu_paths(window.menuBar())) == set()


def test_every_setting_of_a_method_is_in_the_reference():
    settings = {setting.name for method in METHODS.values() for setting in method.settings}
    assert {name for name in settings if f"`{name}`" not in PAGES[DOCS / "reference" / "methods.md"]} == set()
