"""The colours that the page and the animation share."""

import numpy as np

# Samples of Matplotlib's "plasma", whose lightness rises evenly, so that it reads without colour vision.
# Its palest end is left out, to stay apart from the vapor.
_SAMPLES = ("2a0593", "5c01a6", "8707a6", "ac2694", "cc4778", "e3685f", "f48948", "fdb130", "fada24")
LEVELS = 64

COLOURS = {
    "vapor": "#ffffff",
    "film": "#56b4e9",
    "dry": "#14181f",
    "liquid": "#0072b2",
    # A slug is nearly as warm as the plate around it, so there it has a colour that the scale lacks.
    "slug_on_plate": "#00a5b8",
    "metal": "#aab2bd",
    "outline": "#2b3340",
    "heater": "#d55e00",
    "cooler": "#0072b2",
}
# The share of the bore that is drawn as vapor inside a film. A real film would be thinner than a pixel.
CORE = 0.68


def temperature_scale() -> np.ndarray:
    """Red, green and blue for each level, from cold to hot."""
    samples = np.array([list(bytes.fromhex(one)) for one in _SAMPLES])
    places = np.linspace(0, len(samples) - 1, LEVELS)
    channels = [np.interp(places, np.arange(len(samples)), channel) for channel in samples.T]
    return np.round(channels).T.astype(np.uint8)
