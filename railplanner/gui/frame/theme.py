"""Light and dark, by the planner's choice or the system's."""

import sys
from dataclasses import asdict
from string import Template

import qtawesome
from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QIcon, QPalette
from PySide6.QtWidgets import QApplication

from railplanner.bundled import bundled_folder
from railplanner.drawing.canvas import font_families
from railplanner.drawing.palette import DARK, LIGHT, Palette
from railplanner.gui.preferences import preferences

SCHEMES = {"system": Qt.ColorScheme.Unknown, "light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}
_KEY = "view/theme"
# Icons keep these very objects and read them at each paint, so recolouring them recolours every icon.
_ICON_COLOUR, _DISABLED_ICON_COLOUR = QColor(), QColor()


def application_icon() -> QIcon:
    return QIcon(str(bundled_folder("resources") / "railplanner.png"))


def mixed(base: str, other: str, share: float) -> str:
    pairs = zip(*((colour.red(), colour.green(), colour.blue()) for colour in map(QColor, (base, other))), strict=True)
    return "#" + "".join(f"{round(a + (b - a) * share):02x}" for a, b in pairs)


class Theme(QObject):
    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        stored = str(preferences().value(_KEY))
        self.choice = stored if stored in SCHEMES else "system"
        QApplication.styleHints().setColorScheme(SCHEMES[self.choice])
        self._apply()
        QApplication.styleHints().colorSchemeChanged.connect(self._apply)

    def choose(self, choice: str) -> None:
        self.choice = choice
        preferences().setValue(_KEY, choice)
        QApplication.styleHints().setColorScheme(SCHEMES[choice])
        self._apply()

    def _apply(self) -> None:
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        system_is_dark = application.styleHints().colorScheme() == Qt.ColorScheme.Dark
        palette = DARK if self.choice == "dark" or (self.choice == "system" and system_is_dark) else LIGHT
        sheet = _style_sheet(palette, application.font().pointSizeF())
        if sheet == application.styleSheet():
            return
        if not application.styleSheet():
            application.setStyle("Fusion")
            # Elsewhere the system picks the fallback, and one font for all widgets would undo its sizes.
            if sys.platform == "linux":
                font = application.font()
                font.setFamilies(font_families(font.family()))
                application.setFont(font)
            qtawesome.set_global_defaults(color=_ICON_COLOUR, color_disabled=_DISABLED_ICON_COLOUR)
        _ICON_COLOUR.setRgb(QColor(mixed(palette.text, palette.muted, 0.5)).rgb())
        _DISABLED_ICON_COLOUR.setRgb(QColor(mixed(palette.ghost, palette.panel, 0.3)).rgb())
        application.setPalette(_widget_palette(palette))
        application.setStyleSheet(sheet)
        self.changed.emit()


def _shades(palette: Palette) -> dict[str, str]:
    primary = mixed(LIGHT.accent, DARK.accent, 0.2) if palette.is_dark else palette.accent
    return {
        "line": mixed(palette.grid, palette.grid_strong, 0.5),
        "hover": mixed(palette.panel, palette.text, 0.07),
        "tint": mixed(palette.background, palette.accent, 0.24 if palette.is_dark else 0.14),
        "primary": primary,
        "primary_hover": mixed(primary, palette.text, 0.15),
    }


def _style_sheet(palette: Palette, font_size: float) -> str:
    resources, size = bundled_folder("resources"), max(font_size, 9)
    template = Template((resources / "theme.qss").read_text(encoding="utf-8"))
    sizes = {"heading_size": f"{size + 1:g}", "title_size": f"{size * 1.7:g}"}
    return template.substitute(asdict(palette) | _shades(palette) | sizes, resources=resources.as_posix())


def _widget_palette(palette: Palette) -> QPalette:
    role, shades = QPalette.ColorRole, _shades(palette)
    texts = (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)
    colours = dict.fromkeys(texts, palette.text) | {
        role.Base: palette.background,
        role.ToolTipBase: palette.background,
        role.AlternateBase: mixed(palette.background, palette.panel, 0.7),
        role.PlaceholderText: palette.muted,
        role.Highlight: shades["primary"],
        role.Accent: shades["primary"],
        role.HighlightedText: "#ffffff",
        role.Link: palette.accent,
        role.LinkVisited: palette.accent,
        role.Mid: palette.grid_strong,
        role.Midlight: shades["line"],
    }
    result = QPalette(QColor(palette.panel), QColor(palette.panel))
    for name, colour in colours.items():
        result.setColor(name, QColor(colour))
    for name in texts:
        result.setColor(QPalette.ColorGroup.Disabled, name, QColor(palette.ghost))
    return result
