"""Exceptions and warnings. Any other bad value is a plain ValueError."""


class ModelError(ValueError):
    """The text of a model was refused. The message shows where, and what to write instead."""


class SamplingError(ValueError):
    """A function of time is not finite or not Hermitian."""

    reached: float | None
    """A tolerance that sampling can meet, if that was the fault."""

    def __init__(self, message: str, reached: float | None = None) -> None:
        super().__init__(message)
        self.reached = reached


class InputWarning(UserWarning):
    """A model or an option is accepted, but is probably not what was meant."""


class AccuracyWarning(UserWarning):
    """An error is above the tolerance. The result is the best there is, and its bound holds."""
