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
from railplanner.drawing.palette import DARK, LIGHT, Palette, blend, current_palette
from railplanner.gui.preferences import preferences

SCHEMES = {"system": Qt.ColorScheme.Unknown, "light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}
_KEY = "view/theme"
# Icons keep these very objects and read them at each paint, so recolouring them recolours every icon.
_ICON_COLOUR, _DISABLED_ICON_COLOUR = QColor(), QColor()


def application_icon() -> QIcon:
    return QIcon(str(bundled_folder("resources") / "railplanner.png"))


def warning_icon(name: str = "mdi6.alert") -> QIcon:
    icon: QIcon = qtawesome.icon(name, color=current_palette().warning)
    return icon


class Theme(QObject):
    changed = Signal()
    """`current_palette()` gives other colours now."""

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
        _ICON_COLOUR.setRgb(QColor(blend(palette.muted, palette.text, 0.5)).rgb())
        _DISABLED_ICON_COLOUR.setRgb(QColor(blend(palette.panel, palette.ghost, 0.3)).rgb())
        application.setPalette(_widget_palette(palette))
        application.setStyleSheet(sheet)
        self.changed.emit()


def _shades(palette: Palette) -> dict[str, str]:
    primary = blend(DARK.accent, LIGHT.accent, 0.2) if palette.is_dark else palette.accent
    return {
        "line": blend(palette.grid_strong, palette.grid, 0.5),
        "hover": blend(palette.text, palette.panel, 0.07),
        "tint": blend(palette.accent, palette.background, 0.24 if palette.is_dark else 0.14),
        "primary": primary,
        "primary_hover": blend(palette.text, primary, 0.15),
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
        role.AlternateBase: blend(palette.panel, palette.background, 0.7),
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
