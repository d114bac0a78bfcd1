"""The six constants of the default physics that were fitted to measurements, once, for all devices."""

from typing import NamedTuple


class Fitted(NamedTuple):
    """docs/physics/validation.md has their ranges and the method. Radii are in m."""

    boiling_factor: float = 4.22
    evaporation_factor: float = 0.08
    film_barrier_share: float = 0.425
    wicking_factor: float = 6.29
    flooded_radius: float = 1.71e-6
    """Of the cavities under a liquid that wets, and so floods all larger ones."""
    reference_radius: float = 7.39e-6
    """The same at a contact angle of 40°."""


FITTED = Fitted()
