"""One plot of each kind."""

from railplanner.analysis.report_items import (
    BarPlot,
    Bars,
    Box,
    BoxPlot,
    Guide,
    HeatMap,
    Histogram,
    Measure,
    Point,
    Series,
    XYPlot,
)

DURATION = Measure("Lost time", "duration")
SHARE = Measure("Occupancy", "percent", low=0)

FRONTS = XYPlot(
    "Fronts",
    DURATION,
    Measure("Energy", unit="kWh"),
    tuple(
        Series(
            f"Variant {v}",
            tuple(
                Point(90000 + 4000 * n + 900 * v, 52000 / (n + 3) + 800 * v, f"T{v}.{n}", key=(v, n), marked=n == 2)
                for n in range(6)
            ),
            "front",
            dash=v,
        )
        for v in range(3)
    ),
)
STEPS = XYPlot(
    "Steps",
    Measure("Time", "clock"),
    Measure("Trains", "count", low=0),
    (Series("Out", tuple(Point(21600 + 3000 * n, n * 7 % 5) for n in range(26)), "steps"),),
    (Guide(3, "Limit"),),
)
BARS = BarPlot(
    "Bars", ("S0", "S1", "S2"), SHARE, (Bars("Day", (0.4, 0.6, None)), Bars("Peak", (0.8, 0.7, -0.2))), keys=(0, 1, 2)
)
STACKS = BarPlot(
    "Stacks",
    tuple(f"A station with a long name {n}" for n in range(6)),
    DURATION,
    (Bars("Crossings", (600, 500, 400, 300, 100, 0)), Bars("Overtakings", (60, 0, 90, 30, 10, 45))),
    stacked=True,
)
HISTOGRAM = Histogram(
    "Histogram",
    DURATION,
    (0, 30, 60, 90, 120),
    (Bars("A", (3, 9, 0, 2)), Bars("B", (1, 4, 6, 5))),
    guides=(Guide(60, "Tight"),),
)
BOXES = BoxPlot(
    "Boxes",
    Measure("Revenue"),
    (Box("Genetic", (4400, 4450, 4460, 4470, 4598), key="ga"), Box("Exact", (4598,) * 3), Box("None", ())),
)
HEAT = HeatMap(
    "Heat",
    ("Aldmouth–Birch Ford", "Birch Ford–Cole"),
    tuple(f"{hour:02d}" for hour in range(6, 18)),
    tuple(tuple((hour * 13 + row * 31) % 100 / 100 for hour in range(12)) for row in range(2)),
    SHARE,
    0.75,
    tuple(tuple((row, hour) for hour in range(12)) for row in range(2)),
    "Hour",
)
PLOTS = (FRONTS, STEPS, BARS, STACKS, HISTOGRAM, BOXES, HEAT)
