"""The conjugate model against the cost of the film baseline."""

from collections.abc import Iterator

from phpmodels import simulate
from studies.benchmarks.measuring import baseline_cost, template


def cost() -> Iterator[tuple[str, str]]:
    """A simulated second of the device template, over one of the film template on the baseline."""
    summary = simulate(template("device", ["run.duration=60 s", "run.keep=means"])).summary
    ours = summary["solve_s"] / summary["simulated_s"]
    yield "device: cost over that of the film baseline", f"{ours / baseline_cost():.1f}"
    yield "device: speed over real time", f"{1 / ours:.1f}"
