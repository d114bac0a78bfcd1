"""A short stretch of a run as a GIF: every frame, in slow motion."""

import io
from typing import Any

import numpy as np
from PIL import Image, ImageColor, ImageDraw

from phpmodels.errors import InputError
from phpmodels.results.result import Result
from phpmodels.support.temperatures import Scale, result_scale
from phpmodels.viewer.device import lay_out
from phpmodels.viewer.frames import colour_range, read_block, temperature_range
from phpmodels.viewer.palette import COLOURS, temperature_scale
from phpmodels.viewer.raster import Raster

# Without a window, the last of these frames are shown. A window may hold more, up to a limit.
USUAL_FRAMES, MOST_FRAMES = 150, 600
FRAME_MILLISECONDS = 40
# In pixels: the strip for the legend, and the length of its colour bar.
FOOT, BAR = 64, 128


def animation(result: Result, window: slice | None) -> bytes:
    """The frames in `window`, or else the run's last."""
    time = result.history.time
    frames = window or slice(max(len(time) - USUAL_FRAMES, 0), len(time))
    if frames.stop - frames.start > MOST_FRAMES:
        raise InputError(
            f"The window holds {frames.stop - frames.start:,} frames. A GIF takes at most {MOST_FRAMES}, and "
            f"skipping some would alias the motion. End it by {time[frames.start + MOST_FRAMES - 1]:.8g} s, "
            "or write a page."
        )
    device = lay_out(result)
    block = read_block(result.history, frames, device.length)
    if "slug" not in block and "displacement" not in block["device"]:
        raise InputError(
            'This run kept no motion to animate. Run with run.keep = "history", or write a page.'
        )
    times = block["device"]["time"]
    raster = Raster(device, colour_range(*temperature_range([block])))
    interval = np.median(np.diff(times)) if len(times) > 1 else FRAME_MILLISECONDS / 1e3
    speed = f"{interval * 1e3 / FRAME_MILLISECONDS:.3g} x real time"
    sheet, colours = _sheet(raster, "dry_spot" in block, result_scale(result)), _gif_palette()

    def picture(index: int) -> Image.Image:
        image = sheet.copy()
        image.paste(raster.draw(block, index))
        _write(image, (image.width - 12, image.height - 18), f"{times[index]:.4f} s, at {speed}", "rm")
        return image.quantize(palette=colours, dither=Image.Dither.NONE)

    file, later = io.BytesIO(), map(picture, range(1, len(times)))
    picture(0).save(
        file, "GIF", save_all=True, append_images=later, duration=FRAME_MILLISECONDS, loop=0, optimize=False
    )
    return file.getvalue()


def _sheet(raster: Raster, films: bool, scale: Scale) -> Image.Image:
    """An empty picture, with the legend and the direction of gravity below it."""
    width, height = raster.size
    image = Image.new("RGB", (width, height + FOOT), "white")
    pen, y = ImageDraw.Draw(image), height + 18
    low, high = (scale.show(one, ".1f") for one in raster.temperatures)
    _write(image, (64, y), low, "rm")
    image.paste(Image.fromarray(temperature_scale()[None]).resize((BAR, 10)), (70, y - 5))
    _write(image, (76 + BAR, y), high)
    keys = [("slug_on_plate", "liquid")] if raster.device.plate else []
    keys += [("vapor", "vapor"), *([("film", "film"), ("dry", "dry spot")] if films else [])]
    x = 144 + BAR
    for name, label in [*keys, ("heater", "heater"), ("cooler", "cooler")]:
        hollow = name in ("heater", "cooler")
        fill, outline = (None, COLOURS[name]) if hollow else (COLOURS[name], COLOURS["metal"])
        pen.rectangle((x, y - 5, x + 16, y + 5), fill, outline)
        _write(image, (x + 22, y), label)
        x += 34 + round(pen.textlength(label, font_size=13))
    _gravity(image, raster, np.array([24, height + FOOT - 18]))
    return image


def _gravity(image: Image.Image, raster: Raster, centre: np.ndarray) -> None:
    field = raster.device.gravity
    vector = raster.turn @ field.rows[0][1:]
    text = "level" if field.normal else "weightless"
    if len(field.rows) > 1:
        text = "gravity varies"
    elif vector.any():
        text, (x, y) = "gravity", vector / np.hypot(*vector)
        points = centre + np.array([(-11, 0), (11, 0), (5, 5), (11, 0), (5, -5)]) @ [[x, y], [-y, x]]
        ImageDraw.Draw(image).line(points.ravel().tolist(), COLOURS["outline"], 2)
    _write(image, (centre[0] + 18, centre[1]), text)


def _write(image: Image.Image, place: Any, text: str, anchor: str = "lm") -> None:
    ImageDraw.Draw(image).text(place, text, COLOURS["outline"], anchor=anchor, font_size=13)


def _gif_palette() -> Image.Image:
    """One for all frames, so that colours do not flicker: each colour, and its blends with white at edges."""
    named = np.array([ImageColor.getrgb(colour) for colour in COLOURS.values()])
    scale = temperature_scale().astype(float)
    edges = np.vstack([named, scale[::2]])
    blends = [edges + share * (255 - edges) for share in (0.25, 0.5, 0.75)]
    darker = [share * scale[::3] for share in (0.4, 0.7)]
    image = Image.new("P", (1, 1))
    image.putpalette(np.vstack([named, scale, *blends, *darker]).astype(np.uint8).tobytes())
    return image
