"""The actions that the chart and the conflict list share."""

CHART_ACTIONS = ("nearest_slot", "select_group", "pin", "toggle_running", "draw_train", "station_view")
"""Their shortcuts are plain letters, so they work only while the chart or the conflict list has the keyboard."""
