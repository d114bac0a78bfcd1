"""The errors that phpmodels raises on purpose. Each says what is wrong, where, and what to try."""


class PhpmodelsError(Exception):
    """Base of every deliberate error."""


class InputError(PhpmodelsError, ValueError):
    """A case, a file or an argument cannot be used. The command line exits with status 2."""


class ModelError(InputError):
    """The declared components do not form a solvable model."""


class SolverError(PhpmodelsError, RuntimeError):
    """The computation failed. The command line exits with status 1."""
