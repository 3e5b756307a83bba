"""The File menu."""

from functools import partial

from PySide6.QtWidgets import QMenu

from railplanner.gui.frame.pane_tabs import on_demand
from railplanner.gui.main_window import MainWindow
from railplanner.gui.project.catalogue import recent_files, samples, set_recent_files
from railplanner.gui.widgets.labels import plain_caption
from railplanner.gui.widgets.questions import tell


def install(window: MainWindow) -> None:
    files, tr = window.files, window.tr
    always = partial(window.add_action, needs_project=False)
    always("new", "file", tr("New project"), files.new, shortcut="Ctrl+N", icon="mdi6.file-plus-outline")
    always("open", "file", tr("Open…"), files.choose, shortcut="Ctrl+O", icon="mdi6.folder-open-outline", toolbar=True)
    for title, fill in ((tr("Open recent"), _fill_recent), (tr("Open sample"), _fill_samples)):
        menu = window.menus.submenu("file", title)
        menu.aboutToShow.connect(partial(fill, window, menu))
    always("recover", "file", tr("Recover unsaved work…"), partial(_recover, window))
    save = partial(window.add_action, icon="mdi6.content-save-outline", toolbar=True, starts_group=True)
    save("save", "file", tr("Save"), files.save, shortcut="Ctrl+S")
    window.add_action("save_as", "file", tr("Save as…"), files.save_as, shortcut="Ctrl+Shift+S")
    settings = partial(window.add_action, shortcut="Ctrl+,", icon="mdi6.cog-outline", last=True)
    dialog = on_demand(f"{__package__}.settings_dialog:ProjectSettingsDialog", window.document, window)
    settings("project_settings", "file", tr("Project settings…"), lambda: dialog().open())
    always("quit", "file", tr("Quit"), window.close, shortcut="Ctrl+Q", starts_group=True, last=True)


def _fill_recent(window: MainWindow, menu: QMenu) -> None:
    menu.clear()
    for path in recent_files():
        menu.addAction(plain_caption(str(path)), partial(window.files.open, path, None))
    menu.addSeparator()
    menu.addAction(window.tr("Clear the list"), lambda: set_recent_files([])).setEnabled(bool(recent_files()))


def _fill_samples(window: MainWindow, menu: QMenu) -> None:
    menu.clear()
    for path, cover in samples().items():
        menu.addAction(plain_caption(cover.name), partial(window.files.open, path, None))


def _recover(window: MainWindow) -> None:
    if not window.files.offer_recovery():
        tell(window, window.tr("There is no unsaved work to recover."))
