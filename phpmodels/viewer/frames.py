"""Consecutive frames of a run, with all that is needed to draw them. Nothing else of the run is read."""

import numpy as np

from phpmodels.constants import ZERO_CELSIUS
from phpmodels.engine.history import History, Records
from phpmodels.results.dry_wall import dry_stretches, nearest
from phpmodels.results.statistics.histories import SAME_TIME, select_frames
from phpmodels.results.store.mapping import release
from phpmodels.viewer.charts import panels, values

Table = dict[str, np.ndarray]
Block = dict[str, Table]
"""Under "device", a row for each frame. Under a group's name, its ragged rows: `count` of them for each of
its records, and in `record` the record to show at each frame, or -1."""

# Stretches of the tube, recorded in every frame, with the values that are shown of them.
INTERVALS = {
    "plug": ("pressure", "temperature", "saturation_temperature"),
    "slug": ("velocity",),
    "dry_spot": (),
}
# Temperatures, recorded less often.
FIELDS = ("liquid", "wall", "plate")
# Liquid and wall are recorded at every 20th frame. A record further off than this belongs to another stage.
FURTHEST_RECORD = 20
# In K. A narrower scale would colour rounding errors.
NARROWEST_SCALE = 1.0


def read_block(history: History, frames: slice, length: float) -> Block:
    """Positions are wrapped onto a tube of this length."""
    time = np.array(history.time[frames])
    charted = [line["name"] for panel in panels(history) for line in panel["lines"]]
    names = [name for name in (*charted, "displacement") if name in history.series]
    block = {"device": {"time": time} | {name: values(history, name, frames) for name in names}}
    reach = FURTHEST_RECORD * np.diff(history.time[max(frames.start - 1, 0) : frames.stop + 1]).max(initial=0)
    kept = {}
    for name, records in history.groups.items():
        needed = {"left", "right"} if name in INTERVALS else {"temperature"}
        if name not in (*INTERVALS, *FIELDS) or not len(records.time) or not needed <= records.series.keys():
            continue
        record = nearest(records.time, time)
        near = np.abs(records.time[record] - time) <= SAME_TIME + (name in FIELDS) * reach
        if near.any():
            first, last = record[near][[0, -1]]
            kept[name] = part = select_frames(records, slice(first, last + 1))
            table = _intervals(part, INTERVALS[name], length) if name in INTERVALS else _field(part, length)
            block[name] = {
                "record": np.where(near, record - first, -1),
                "count": np.array(part.count),
            } | table
    if "plug" in kept and (dry := dry_stretches(history, kept["plug"], length)):
        block["dry_spot"] = {"record": block["plug"]["record"], "count": dry.count} | _intervals(
            dry, (), length
        )
    if "liquid" in kept and "velocity" in block.get("slug", {}):
        block["slug"]["drift"] = _drift(kept["slug"], kept["liquid"].time)
    for part in kept.values():
        release(part.id, *(one.values for one in part.series.values()))
    return block


def temperature_range(blocks: list[Block]) -> tuple[float, float]:
    """The lowest and highest temperature that is drawn as a colour, or (inf, -inf) if none is."""
    columns = [block[name]["temperature"] for block in blocks for name in FIELDS if name in block]
    for block in blocks:
        ends = (block["device"].get(f"{end}_temperature") for end in ("evaporator", "condenser"))
        columns += [column for column in ends if column is not None]
    drawn = np.concatenate([np.empty(0), *columns])
    drawn = drawn[np.isfinite(drawn)]
    return float(drawn.min(initial=np.inf)), float(drawn.max(initial=-np.inf))


def colour_range(low: float, high: float) -> tuple[float, float]:
    """A range of temperatures that a colour scale can span."""
    return (low, max(high, low + NARROWEST_SCALE)) if low <= high else (ZERO_CELSIUS, ZERO_CELSIUS + 100)


def _intervals(records: Records, shown: tuple[str, ...], length: float) -> Table:
    left, right = records.series["left"].values, records.series["right"].values
    table = {"left": left % length, "length": (right - left).clip(0, length)}
    if shown:
        table["id"] = np.array(records.id)
    return table | {name: np.array(records.series[name].values) for name in shown if name in records.series}


def _field(records: Records, length: float) -> Table:
    """Temperatures, in order of their position along the tube if they have one."""
    series = {name: one.values for name, one in records.series.items()}
    if "position" in series:
        return {"position": np.array(series["position"]), "temperature": np.array(series["temperature"])}
    if "left" not in series:
        return {"temperature": np.array(series["temperature"])}
    position = (series["left"] + series["right"]) / 2 % length
    order = np.lexsort((position, np.repeat(np.arange(len(records.count)), records.count)))
    return {"position": position[order], "temperature": series["temperature"][order]}


def _drift(slugs: Records, liquid_times: np.ndarray) -> np.ndarray:
    """How far each slug has moved since the nearest record of the liquid, whose temperatures it carries.

    Outside its life, or the block, a slug is taken to keep its speed.
    """
    frame = np.repeat(np.arange(len(slugs.count)), slugs.count)
    order = np.lexsort((frame, slugs.id))
    frame, ids, velocity = frame[order], slugs.id[order], slugs.series["velocity"].values[order]
    time, velocity = slugs.time[frame], np.nan_to_num(velocity)
    steps = np.diff(time) * (velocity[1:] + velocity[:-1]) / 2
    travelled = np.append(0, np.cumsum(steps))
    then = liquid_times[nearest(liquid_times, time)]
    row = np.arange(len(ids)) + nearest(slugs.time, then) - frame
    row = row.clip(np.searchsorted(ids, ids), np.searchsorted(ids, ids, side="right") - 1)
    drift = np.empty(len(ids))
    drift[order] = travelled[: len(ids)] - travelled[row] + velocity[row] * (time[row] - then)
    return drift
