"""Refresh the equations that the manual takes from the components. `COMMAND` runs it."""

import argparse
from importlib import import_module
from pathlib import Path

from phpcomponents.reference import PACKAGES
from phpmodels.description.textbook import refresh, typeset
from phpmodels.errors import ModelError

COMMAND = "python -m docs._site.formulas docs/physics"

# The symbols of what ports and fluids offer, which are the same on every page.
SHARED = {
    "tube.area": "A",
    "tube.diameter": "D",
    "tube.perimeter": "P",
    "tube.poiseuille_number": r"\mathrm{Po}",
    "fluid.temperature": r"T_\mathrm{op}",
    "fluid.density": r"\rho",
    "fluid.line_density": r"\rho A",
    "fluid.viscosity": r"\mu",
    "fluid.conductivity": r"\lambda",
    "fluid.latent_heat": r"h_\mathrm{fg}",
    "surface_tension(fluid.temperature)": r"\sigma",
    "vapor_density(fluid.temperature)": r"\rho_v",
    "vapor_conductivity(fluid.temperature)": r"\lambda_v",
    "path.potential": r"\Phi",
    "solid.temperature": "T_w",
    "solid.capacity": "C",
    "wall.temperature": "T_w",
    "plug.left": "x_l",
    "plug.right": "x_r",
    "plug.mass": "m",
    "plug.energy": "U",
    "plug.volume": "V",
    "plug.vapor_pressure": "p",
    "plug.temperature": "T_v",
    "plug.saturation_temperature": r"T_\mathrm{sat}",
    "plug.enthalpy": "i_v",
    "plug.liquid_mass": "m_f",
    "plug.liquid_enthalpy": "i_f",
    "plug.evaporation": r"\dot{m}",
    "plug.evaporation_rate": r"\dot{m}",
    "inflow(plug.heat)": "Q_v",
    "inflow(plug.latent_heat)": "Q_i",
    "left_slug.velocity": "u_l",
    "right_slug.velocity": "u_r",
    "left_plug.pressure": "p_l",
    "right_plug.pressure": "p_r",
    "slug.left": "x_l",
    "slug.right": "x_r",
    "slug.length": "L",
    "slug.mass": "m",
    "slug.momentum": "(m u)",
    "slug.velocity": "u",
    "slug.reynolds": r"\mathrm{Re}",
    "slug.net_force": "F",
    "laying.capillary": r"\mathrm{Ca}",
    "laying.dragged": r"\delta_\mathrm{drag}",
    "lining.thickness": r"\delta",
    "lining.roughness": r"\varepsilon",
    "lining.wet": "w",
    "lining.superheat": r"\Delta T",
    "roughness": r"\varepsilon",
}
# By component: its own names, and the local variables and formulas that get a symbol of their own.
OWN = {
    "Heater": {"solid.heat": "Q_e", "share": "s", "supply.power": "Q", "own_power": r"Q_\mathrm{own}"},
    "HeatingThermostat": {
        "solid.control": r"Q_\mathrm{set}",
        "inside": "b",
        "response": r"\tau",
        "temperature": "T_s",
        "solid.net_heat": r"Q_\mathrm{net}",
    },
    "Coolant": {
        "solid.cooling": "Q_c",
        "newton": "Q_N",
        "slowing": "n",
        "conductance": "G",
        "temperature": "T_c",
        "response": r"\tau",
        "solid.load": r"Q_\mathrm{load}",
    },
    "CoolantPass": {
        "warming": r"\vartheta_\mathrm{out}",
        "stream.warming": r"\vartheta_\mathrm{in}",
        "inflow(stream.heat)": r"Q_\mathrm{pass}",
        "capacity_rate": r"\dot{C}",
        "response": r"\tau_p",
    },
    "WallNode": {
        "temperature": "T_w",
        "capacity": "C",
        "solid.net_heat": r"Q_\mathrm{net}",
        "solid.load": r"Q_\mathrm{load}",
        "solid.fluid_heat": "Q_f",
        "inflow(solid.heat)": r"Q_\mathrm{in}",
        "inflow(solid.cooling)": "Q_c",
        "inflow(solid.control)": r"Q_\mathrm{set}",
    },
    "AxialConduction": {"heat": "Q_k", "conductance": "G_k", "next.temperature": r"T_{w,\mathrm{next}}"},
    "AmbientLoss": {"solid.heat": "Q_a", "conductance": "G_a", "temperature": "T_a"},
    "VaporPlug": {"work": r"\dot{W}"},
    "RealGas": {
        "density": r"\rho_v",
        "known": r"\rho_v",
        "superheat": r"\Delta T_v",
        "dew_energy": "e_d",
        "dew_heat_capacity": "c_d",
        "work": r"\frac{p}{\rho_v}",
        "dew_temperature": "T_d",
    },
    "PlugLiquid": {"to_left": r"\dot{m}_l", "to_right": r"\dot{m}_r"},
    "InterfaceConduction": {"heat": r"Q_\mathrm{vi}", "film.wet_length": r"L_\mathrm{wet}"},
    "LiquidSlug": {
        "inflow(slug.force)": r"\sum_k F_k",
        "inflow(slug.left_gain)": r"\dot{m}_l",
        "inflow(slug.right_gain)": r"\dot{m}_r",
        "inflow(slug.lock) > 0": r"\text{at a seal}",
        "inflow(slug.reaction)": "F_s",
        "slug.position": r"x_\mathrm{mid}",
    },
    "Weight": {"slug.force": "F_g"},
    "WallFriction": {"slug.force": "F_w", "poiseuille_number": r"(f \ \mathrm{Re})"},
    "MeniscusDrag": {"slug.force": "F_m", "coefficient": "a", "laplace": r"\mathrm{La}"},
    "FilmDrag": {"slug.force": "F_f", "slug.loss": r"\dot{m}_\mathrm{loss}"},
    "BendResistance": {
        "slug.force": "F_b",
        "integral(bends.turning, slug.left, slug.right) / pi": "N_b",
        "laminar_coefficient": "K_1",
        "loss_coefficient": "K_2",
    },
    "ContactAngleHysteresis": {"sticking.size": "F_h", "receding": r"\theta", "advancing": r"\theta_a"},
    "GradualSticking": {"slug.reaction": "F_s", "inflow(sticking.size)": "F_h", "stop_time": r"\tau_s"},
    "StirredNusselt": {
        "convection.nusselt": r"\mathrm{Nu}",
        "tube.laminar_nusselt": r"\mathrm{Nu}_0",
        "reynolds": r"\mathrm{Re}",
        "prandtl": r"\mathrm{Pr}",
    },
    "FilmLaw": {"max(laying.capillary, 1e-12)": r"\mathrm{Ca}"},
    "FilmLaying": {
        "film": r"\delta_\mathrm{laid}",
        "dragged": r"\delta_\mathrm{drag}",
        "corners": r"\delta_c",
        "thinnest_film": r"\delta_\mathrm{min}",
    },
    "WallLining": {
        "thickness": r"\delta",
        "renewal": r"v_\mathrm{laid}",
        "wetting": r"v_\mathrm{wet}",
        "spill": r"v_\mathrm{spill}",
        "evaporation": r"v_\mathrm{evap}",
        "inflow(lining.gain)": r"v_\mathrm{flow}",
    },
    "FilmConduction": {
        "lining.coefficient": r"h_\mathrm{cond}",
        "shape_factor": r"\gamma",
        "evaporation_factor": "f_e",
        "share": r"\varphi",
    },
    "FilmBoiling": {
        "lining.coefficient": r"h_\mathrm{boil}",
        "strength": "(f_b C_b)",
        "onset": r"\Delta T_0",
        "largest": r"h_\mathrm{max}",
        "critical_factor": "K",
        "9.80665": "g_0",
        "max(lining.superheat, 0.001)": r"\Delta T",
    },
    "DryWall": {"dry.conductance": r"G'_\mathrm{dry}"},
    "EdgeEvaporation": {
        "edge.steepening": "S",
        "flux_slope": "j'",
        "logarithm": r"\Lambda",
        "gas_constant": "R_v",
    },
    "FilmDrainage": {
        "speed": "u_f",
        "pull": "g_x",
        "free": r"\delta_\mathrm{free}",
        "fastest": r"u_\mathrm{max}",
    },
    "CornerWicking": {"diffusivity": "D_c", "radius": "r_c", "resistance": r"\beta"},
}


def refreshed(page: str) -> str:
    """The text of a page, with the equations between its markers as the components now declare them."""
    return refresh(page, _typeset)


def _typeset(name: str, chosen: list[str]) -> list[str]:
    for package in PACKAGES:
        if kind := getattr(import_module(f"phpcomponents.{package}"), name, None):
            return typeset(kind(), chosen, SHARED | OWN.get(name, {}))
    raise ModelError(f"There is no component '{name}'. Name a class of docs/reference/components.md.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Refresh the generated equations in a folder of pages.")
    parser.add_argument("folder", type=Path)
    if not (paths := sorted(parser.parse_args().folder.rglob("*.md"))):
        parser.error("that folder holds no Markdown pages. Give docs/physics.")
    for path in paths:
        if (new := refreshed(old := path.read_text(encoding="utf-8"))) != old:
            path.write_text(new, encoding="utf-8")
            print(path)
