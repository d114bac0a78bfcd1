"""Put the template, the style, the script and a run together as one file."""

import base64
import hashlib
import json
from dataclasses import asdict
from importlib import resources
from string import Template
from typing import Any

import numpy as np

from phpmodels.errors import InputError
from phpmodels.results.result import Result
from phpmodels.support.temperatures import result_scale
from phpmodels.viewer import palette
from phpmodels.viewer.charts import charts
from phpmodels.viewer.device import lay_out
from phpmodels.viewer.report import sections
from phpmodels.viewer.stretches import Motion, select_motion

# In bytes. Mail grows an attachment by 37 %, and many servers stop at 25 MB.
LARGEST_PAGE = 18_000_000
# A notebook stores each of its outputs, and sends them all to the browser when it is opened.
LARGEST_INLINE = 6_000_000
# For the list of stretches and the note about them, which are known last.
RESERVE = 10_000
# In the order in which they are joined into one script.
SCRIPTS = (
    "numbers",
    "unpacking",
    "recording",
    "track",
    "drawing",
    "stage",
    "hover",
    "charts",
    "player",
    "main",
)


def page(result: Result, window: slice | None, inline: bool = False) -> str:
    """The page, with the motion of the frames in `window`, or of as much of the run as fits."""
    largest, scale = LARGEST_INLINE if inline else LARGEST_PAGE, result_scale(result)
    device, time = lay_out(result), result.history.time
    style, script = _asset("style.css"), "\n".join(_asset(f"{name}.js") for name in SCRIPTS)
    policy = (
        f"default-src 'none'; script-src '{_digest(script)}'; style-src '{_digest(style)}'; "
        "base-uri 'none'; form-action 'none'"
    )
    fields = sections(result, device, scale) | {"style": style, "script": script, "policy": policy}
    last = np.diff(time[-100:])
    run = {
        "device": asdict(device),
        "colours": palette.COLOURS | {"scale": palette.temperature_scale().tolist(), "core": palette.CORE},
        "charts": charts(result.history),
        "temperature_scale": asdict(scale),
        "span": [float(time[0]), float(time[-1])],
        "interval": float(np.median(last)) if len(last) else 1.0,
        "discard": result.summary["discard_s"],
    }
    template = Template(_asset("page.html"))
    rest = len(template.substitute(fields, run=_json(run), coverage="").encode(errors="replace"))
    motion = select_motion(result, window, device.length, largest - RESERVE - rest)
    if not motion.blocks:
        raise InputError(
            f"Not even a few frames of this device fit a page of {largest / 1e6:g} MB. "
            "Run it with longer cells, or draw it with simulate --plot."
        )
    run |= {"blocks": motion.blocks, "stretches": motion.stretches, "temperatures": motion.temperatures}
    settled = time[0] if window else min(run["discard"], motion.stretches[-1][1])
    run["opening"] = next(float(max(start, settled)) for start, end in motion.stretches if end >= settled)
    return template.substitute(fields, run=_json(run), coverage=_coverage(result, motion, inline))


def _coverage(result: Result, motion: Motion, inline: bool) -> str:
    """What the page holds of the run, in words."""
    total = len(result.history.time)
    if motion.frames == total:
        text = f"This page holds all {total:,} frames of the run."
    else:
        stretches = ", ".join(f"{start:.5g}–{end:.5g} s" for start, end in motion.stretches)
        how = "view(window=(START, END))" if inline else "phpmodels view --window START,END"
        text = (
            f"This page holds {motion.frames:,} of {total:,} frames: every one in {stretches}, as marked on "
            f"the timeline. Choose another stretch with <code>{how}</code>. The charts cover the whole run."
        )
    if "slug" in result.history.groups:
        return text
    if "displacement" in result.history.series:
        return f"{text} The model has no slugs: the dots show the displacement of its fluid."
    return f'{text} It kept no slugs or plugs. To see them, run with <code>run.keep = "history"</code>.'


def _asset(name: str) -> str:
    return (resources.files(__package__) / "assets" / name).read_text(encoding="utf-8")


def _digest(text: str) -> str:
    return "sha256-" + base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()


def _json(data: dict[str, Any]) -> str:
    """Without "<", so that no name can end the element that holds it."""
    return json.dumps(data, allow_nan=False, separators=(",", ":")).replace("<", "\\u003c")
