"""Any text, made safe for pdfLaTeX with the T1 encoding."""

import unicodedata

_GREEK = dict(
    zip(
        "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ",
        "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "  # noqa: SIM905
        "upsilon varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega".split(),
        strict=True,
    )
)
_SIGNS = {"≤": "le", "≥": "ge", "≈": "approx", "≠": "ne", "→": "to", "∞": "infty", "∂": "partial"}
_REPLACEMENTS = {
    **{character: "\\" + character for character in "#$%&_{}"},
    **{character: rf"\ensuremath{{\{name}}}" for character, name in (_GREEK | _SIGNS).items()},
    **{digit: rf"\textsuperscript{{{k}}}" for k, digit in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
    "⁻": r"\textsuperscript{\ensuremath{-}}",
    "−": r"\ensuremath{-}",
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    # In braces, these form no ligature and open no optional argument.
    **{character: f"{{{character}}}" for character in "<>[]"},
}
_KNOWN_TO_LATEX = "łŁıœŒ–—‘’“”…"


def escape(text: str) -> str:
    r"""A character that the fonts lack is written as its code point.

    >>> print(escape("5 % of Δp_v, 熱"))
    5 \% of \ensuremath{\Delta}p\_v, U+71B1
    """
    return "".join(map(_escape_character, unicodedata.normalize("NFC", text)))


def _escape_character(character: str) -> str:
    if character in _REPLACEMENTS:
        return _REPLACEMENTS[character]
    if character.isspace():
        return " "
    accented = character < "\u0180" and unicodedata.normalize("NFD", character) != character
    if accented or character in _KNOWN_TO_LATEX or (character <= "\xff" and character.isprintable()):
        return character
    return f"U+{ord(character):04X}"
