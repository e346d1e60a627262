"""The failures that a user can act on."""

__all__ = ["ConflictError", "ForbiddenError", "InputError", "StoreRefusedError", "StoreUnavailableError"]


class InputError(ValueError):
    """Bad input. The message names the place and the cause."""


class ConflictError(InputError):
    """The request is sound, but does not suit the state that things are in."""


class ForbiddenError(InputError):
    """The change needs a higher role."""


class StoreUnavailableError(RuntimeError):
    """A store cannot be reached now. The same call may work later."""


class StoreRefusedError(RuntimeError):
    """A store will not take these readings, however often it is asked."""
