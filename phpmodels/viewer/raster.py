"""Frames of the device as images. Each pixel's place on the tube is found once, and then only looked up."""

import numpy as np
from PIL import Image, ImageColor, ImageDraw
from scipy.interpolate import RegularGridInterpolator
from scipy.spatial import KDTree

from phpmodels.results.dry_wall import nearest
from phpmodels.viewer.device import Device
from phpmodels.viewer.frames import Block, Table
from phpmodels.viewer.palette import COLOURS, CORE, LEVELS, temperature_scale

# In pixels of the finished image, which is drawn finer and then reduced, to smooth its edges.
WIDTH, TALLEST, MARGIN = 720, 620, 14
THINNEST_WALL, OUTLINE = 2.2, 0.5
FINER = 2
MOST_SAMPLES = 400_000
# Pixels hold indices into the temperature scale, followed by the named colours.
INDEX = {name: LEVELS + number for number, name in enumerate(COLOURS)}
PALETTE = temperature_scale().tobytes() + bytes(v for one in COLOURS.values() for v in ImageColor.getrgb(one))


class Raster:
    """`turn` takes a vector of the device to the image, whose y points down."""

    def __init__(self, device: Device, temperatures: tuple[float, float]) -> None:
        self.device, self.temperatures = device, temperatures
        self.turn = np.diag([1, -1]) @ np.linalg.matrix_power([[0, -1], [1, 0]], device.quarter_turns)
        corners = np.reshape(device.bounds, (2, 2))
        wide, tall = np.abs(self.turn @ np.diff(corners).ravel())
        scale = min((WIDTH - 2 * MARGIN) / wide, (TALLEST - 2 * MARGIN) / tall)
        self.size = WIDTH, round(tall * scale) + 2 * MARGIN
        self._scale, self._middle = FINER * scale, corners.mean(axis=1)
        self._centre = FINER * np.array(self.size) / 2
        rows, columns = np.indices((FINER * self.size[1], FINER * WIDTH)).reshape(2, -1)
        places = (np.column_stack([columns, rows]) - self._centre) / self._scale @ self.turn + self._middle

        arc, x, y = np.array(device.path).T
        samples = np.linspace(arc[0], arc[-1], min(int(device.length * self._scale) + 2, MOST_SAMPLES))
        line = KDTree(np.column_stack([np.interp(samples, arc, x), np.interp(samples, arc, y)]))
        wall = (OUTLINE if device.plate else THINNEST_WALL) / scale
        widest = np.inf if device.plate else device.widest
        reach = np.clip(device.bore + 2 * wall, device.outside, widest) / 2
        distance, sample = line.query(places, distance_upper_bound=reach)
        self._tube = np.flatnonzero(np.isfinite(distance))
        self._positions, self._sample = samples % device.length, sample[self._tube]
        # 0 in the core, 1 where a film would be, and 2 in the wall.
        self._layer = np.digitize(distance[self._tube], [CORE * device.bore / 2, device.bore / 2])
        self._on_plate = np.flatnonzero(((places >= corners[:, 0]) & (places <= corners[:, 1])).all(axis=1))
        self._plate_places = places[self._on_plate]
        self._ground, self._record = np.full(len(places), INDEX["vapor"], np.uint8), -1

    def draw(self, block: Block, index: int) -> Image.Image:
        """One frame of a block."""
        if self.device.plate and "plate" in block and block["plate"]["record"][index] != self._record:
            self._record = block["plate"]["record"][index]
            self._paint_plate(self.device.plate, _rows(block, "plate", index))
        pixels = self._ground.copy()
        pixels[self._tube] = self._layers(block, index)[self._layer, self._sample]
        image = Image.fromarray(pixels.reshape(-1, FINER * WIDTH))
        image.putpalette(PALETTE)
        pen = ImageDraw.Draw(image)
        for name, rectangles in ("heater", self.device.heaters), ("cooler", self.device.coolers):
            for rectangle in rectangles:
                corners = np.sort(self._to_image(np.reshape(rectangle, (2, 2)).T), axis=0)
                if self.device.plate:  # A white edge sets the line off from the map.
                    edge = corners + np.array([[-FINER], [FINER]])
                    pen.rectangle(edge.ravel().tolist(), outline=INDEX["vapor"], width=3 * FINER)
                pen.rectangle(corners.ravel().tolist(), outline=INDEX[name], width=FINER)
        if self.device.link:
            pen.line(self._to_image(np.array(self.device.link)).ravel().tolist(), INDEX["metal"], FINER)
        return image.convert("RGB").reduce(FINER)

    def _to_image(self, points: np.ndarray) -> np.ndarray:
        return (points - self._middle) @ self.turn.T * self._scale + self._centre

    def _shade(self, temperature: np.ndarray, unknown: str) -> np.ndarray:
        low, high = self.temperatures
        level = np.round((LEVELS - 1) * (temperature - low) / (high - low)).clip(0, LEVELS - 1)
        return np.where(np.isfinite(level), level, INDEX[unknown]).astype(np.uint8)

    def _paint_plate(self, plate: dict, rows: Table) -> None:
        shape = len(plate["y"]), len(plate["x"])
        nodes = rows["temperature"].reshape(shape).T if rows else np.full(shape[::-1], np.nan)
        temperature = RegularGridInterpolator((plate["x"], plate["y"]), nodes)(self._plate_places)
        self._ground[self._on_plate] = self._shade(temperature, "metal")

    def _layers(self, block: Block, index: int) -> np.ndarray:
        """The colours of the core, the film and the wall, at each sample along the tube."""
        positions, length = self._positions, self.device.length
        layers = np.full((3, len(positions)), INDEX["vapor"], np.uint8)
        layers[2] = INDEX["outline"] if self.device.plate else self._shade(self._wall(block, index), "metal")
        if spots := _rows(block, "dry_spot", index):
            layers[1] = INDEX["film"]
            layers[:2, _holder(spots, positions, length) >= 0] = INDEX["dry"]
        if slugs := _rows(block, "slug", index):
            slug = _holder(slugs, positions, length)
            wet = slug >= 0
            earlier = positions[wet] - (slugs["drift"][slug[wet]] if "drift" in slugs else 0)
            liquid = self._shade(_temperature(_rows(block, "liquid", index), earlier % length), "liquid")
            layers[:2, wet] = INDEX["slug_on_plate"] if self.device.plate else liquid
        if "displacement" in block["device"]:
            size = 2 * self.device.bore
            left = (
                np.array([zone["start"] for zone in self.device.zones])
                + block["device"]["displacement"][index]
            )
            dots = {"left": (left - size / 2) % length, "length": np.full(len(left), size)}
            layers[:2, _holder(dots, positions, length) >= 0] = INDEX["outline"]
        return layers

    def _wall(self, block: Block, index: int) -> np.ndarray:
        if wall := _rows(block, "wall", index):
            return _temperature(wall, self._positions)
        temperature = np.full(len(self._positions), np.nan)
        for zone in self.device.zones:
            if (series := block["device"].get(f"{zone['kind']}_temperature")) is not None:
                temperature[(self._positions >= zone["start"]) & (self._positions < zone["end"])] = series[
                    index
                ]
        return temperature


def _rows(block: Block, group: str, index: int) -> Table:
    """A group's rows in one frame. Empty if it was not recorded."""
    if group not in block or (record := block[group]["record"][index]) < 0:
        return {}
    table = block[group]
    rows = slice(table["count"][:record].sum(), table["count"][: record + 1].sum())
    return {name: column[rows] for name, column in table.items() if name not in ("record", "count")}


def _temperature(cells: Table, positions: np.ndarray) -> np.ndarray:
    if not len(cells.get("position", ())):
        return np.full(len(positions), np.nan)
    return cells["temperature"][nearest(cells["position"], positions)]


def _holder(intervals: Table, positions: np.ndarray, length: float) -> np.ndarray:
    """The interval that covers each position, or -1. Before the first one, the last may wrap around."""
    order = np.argsort(intervals["left"])
    if not len(order):
        return np.full(len(positions), -1)
    before = order[np.searchsorted(intervals["left"][order], positions, side="right") - 1]
    return np.where(
        (positions - intervals["left"][before]) % length < intervals["length"][before], before, -1
    )
