"""From what a user types to the name of a pure fluid in CoolProp's list, or of one from thermo."""

import difflib
import re
from functools import cache

from phpmodels.errors import InputError
from phpmodels.fluids.cache import cached

# The usual working fluids and their other spellings, known without asking CoolProp.
COMMON_FLUIDS = {
    "Water": ("H2O", "R718", "DI water", "deionized water", "deionised water", "distilled water"),
    "Ethanol": ("ethyl alcohol", "EtOH", "C2H5OH"),
    "Methanol": ("methyl alcohol", "MeOH", "CH3OH"),
    "Acetone": ("propanone", "2-propanone"),
    "R123": ("HCFC-123",),
    "R141b": ("HCFC-141b",),
    "R134a": ("HFC-134a",),
    "R142b": ("HCFC-142b",),
    "R245fa": ("HFC-245fa",),
    "R1233zd(E)": ("R1233zd", "HFO-1233zd(E)", "HCFO-1233zd(E)"),
    "n-Butane": ("butane", "R600"),
    "Ammonia": ("NH3", "R717"),
    "n-Perfluorohexane": ("FC-72", "Fluorinert FC-72", "perfluorohexane", "C6F14"),
    "Nitrogen": ("N2", "LN2", "R728"),
}
# These are not in CoolProp, so that a case may have its own fluid of the same name.
THERMO_FLUIDS = {
    "Novec7000": ("HFE-7000", "RE347mcc"),
    "Isopropanol": ("isopropyl alcohol", "2-propanol", "propan-2-ol", "IPA"),
}
_OTHER_SPELLINGS = {"Propylene": ("propene",)}
MIXTURE = ""  # stands in the name table for a blend that CoolProp treats as pseudo-pure
MIXTURE_NOTATION = re.compile(r"[&+\[]|\.mix$|^R-?[45]\d\d[A-Z]?$", re.IGNORECASE)
SEPARATORS = re.compile(r"[-\u2013/,;:()\s]+")


def canonical_name(name: str) -> str:
    """Return CoolProp's name for a pure fluid, whose `name` may have any letter case and common spelling.

    An unknown fluid or a mixture raises an `InputError`.

    >>> canonical_name("r-134A"), canonical_name("fc72")
    ('R134a', 'n-Perfluorohexane')
    """
    if not isinstance(name, str):
        raise InputError(f'A fluid is named by a string, such as "water", not by {name!r}.')
    key = _simplified(name)
    if key in _COMMON:
        return _COMMON[key]
    known: dict[str, str] = cached("names", _coolprop_names) | _COMMON
    if known.get(key):
        return known[key]
    parts = {known.get(_simplified(part)) for part in SEPARATORS.split(name)} - {None}
    if key in known or MIXTURE_NOTATION.search(name) or len(parts) > 1:
        raise InputError(
            f"The fluid {name!r} is a mixture, which is not modelled yet: the models need one saturation "
            "temperature at each "
            "pressure. Try a pure fluid such as R134a, or give an azeotrope's properties as tables."
        )
    close = difflib.get_close_matches(key, [spelling for spelling in known if known[spelling]])
    suggestions = " or ".join(dict.fromkeys(known[spelling] for spelling in close))
    advice = f"Did you mean {suggestions}?" if close else f"Try one of {', '.join(COMMON_FLUIDS)}."
    raise InputError(f"Unknown fluid {name!r}. {advice} Any other needs its data under [properties].")


def _simplified(name: str) -> str:
    """Without case, spaces, brackets and dashes, including the typographic dashes of pasted text."""
    return re.sub(r"[\s_()\-\u2010-\u2015\u2212]", "", name).casefold()


_COMMON = {
    _simplified(spelling): name
    for name, others in (COMMON_FLUIDS | THERMO_FLUIDS | _OTHER_SPELLINGS).items()
    for spelling in (name, *others)
}


@cache
def _coolprop_names() -> dict[str, str]:
    from CoolProp import CoolProp

    names, aliases = {}, {}
    for name in CoolProp.get_global_param_string("fluids_list").split(","):
        target = name if CoolProp.get_fluid_param_string(name, "pure") == "true" else MIXTURE
        names[_simplified(name)] = target
        aliases.update({_simplified(alias): target for alias in CoolProp.get_aliases(name) if alias})
    return aliases | names
