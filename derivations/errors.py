"""The one error that means "the input is at fault", and the one warning."""


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and is fit to show to a user."""


class TheoryWarning(UserWarning):
    """The input is valid, but lies where the theory or the method is weak."""


class Refusal(InputError):
    """The input is well formed, but outside what the method can vouch for. The message names the case."""


class NoReference(InputError):
    """The fast solver takes this input, but the high-precision reference does not."""
