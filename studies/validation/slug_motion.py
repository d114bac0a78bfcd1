"""The speed of slugs, filmed by Hao, Ma, Lan et al. (ChinaXiv 201802.00089)."""

from studies.validation.runs import Row, Runs, Value, mean, value, within

TITLE = "Slug motion"
ASSUMED = "the plate's section shared among 8 legs; 5,000 W/m²K on one face; our rms against their mean"
MEAN_SPEED = 0.17  # m/s
SPEED = "rms_slug_speed_m_per_s"
CASE = {
    "fluid": "water",
    "tube.turns": 4,
    "tube.width": "2 mm",
    "tube.height": "2 mm",
    "tube.wall_thickness": "4 mm",  # 10 mm square: an eighth of the plate's 80 x 10 mm
    "tube.material": "copper",
    "tube.fill_ratio": 0.3,
    "evaporator.length": "28 mm",
    "evaporator.power": "95 W",
    "adiabatic.length": "42 mm",
    "condenser.length": "36 mm",
    "condenser.coolant_temperature": "25 degC",
    "condenser.heat_transfer_coefficient": 5000 / 4,  # the model cools all four faces
    "initial.temperature": "40 degC",
    "run.duration": 90,
    "run.discard": 50,
}


def rows(runs: Runs) -> list[Row]:
    """The speed at 95 W, and with easier boiling, in search of the cause of the miss."""
    ours = mean(runs.one(CASE), SPEED)
    eased = mean(runs.one(CASE | {"model.nucleation_barrier": "2 K"}), SPEED)
    met = within(ours, MEAN_SPEED / 2, MEAN_SPEED * 2)
    return [
        Row("Speed at 95 W, m/s", value(MEAN_SPEED), ours, aim="factor of 2", met=met),
        Row("The same with a barrier of 2 K", Value(), eased),
    ]
