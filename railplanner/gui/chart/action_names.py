"""The groups of actions that the menus, the chart and the conflict list share."""

SHOW_ACTIONS = ("by_running_time", "train_names", "minute_figures", "headway_bands", "wished_paths", "rejected_trains")
TRAIN_ACTIONS = (
    "nearest_slot",
    "find_path",
    "optimise_selection",
    "select_group",
    "pin",
    "toggle_running",
    "as_wished",
)
CHART_ACTIONS = ("nearest_slot", "select_group", "pin", "toggle_running", "draw_train", "station_view")
"""Their shortcuts are plain letters, so they work only while the chart or the conflict list has the keyboard."""
