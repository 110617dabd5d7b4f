"""The one exception that means the input, not the program, is at fault."""

__all__ = ["InputError"]


class InputError(ValueError):
    """Bad or insufficient input. The message names the cause and, where there is one, the fix."""


class WrongTypeError(InputError, TypeError):
    """An argument of a type that cannot be used."""

    def __init__(self, name: str, value: object = None, wanted: str = "") -> None:
        """With ``name`` alone, that is the whole message."""
        kind = type(value)
        library = kind.__module__.partition(".")[0]
        given = kind.__name__ if library == "builtins" else f"{library}'s {kind.__name__}"
        super().__init__(f"{name} cannot be of type {given}; give {wanted}" if wanted else name)
