"""The colours of results, on the map and in reports. All are told apart by the colour-blind."""

# Probability of detection, colour, and opacity from 0 to 1.
COVERAGE_RAMP = (
    (0.0, "#440154", 0.0),
    (0.25, "#3b528b", 0.45),
    (0.5, "#21918c", 0.55),
    (0.75, "#5ec962", 0.6),
    (1.0, "#fde725", 0.6),
)
NEW_SENSOR = "#c43c00"
EXISTING_SENSOR = "#0060a8"
SERIES = ("#c43c00", "#0060a8", "#009e73", "#cc79a7", "#555555")
LINK = "#a01890"
GATEWAY = "#1d2733"
# The greatest margin of signal in each class, in dB, and its colour.
MARGIN_CLASSES = (
    (-10.0, "transparent"),
    (0.0, "#440154"),
    (10.0, "#3b528b"),
    (20.0, "#21918c"),
    (30.0, "#5ec962"),
    (float("inf"), "#fde725"),
)
