"""The parts of the window around the panes: theme, workspaces, menus and bars."""
