"""What the product's messages become."""


class PolysplineError(RuntimeError):
    """The work could not be done: Java is missing, say, or the cluster cannot be reached."""


class BadInputError(PolysplineError, ValueError):
    """The data or the settings were refused, and nothing was trained."""


class PolysplineWarning(UserWarning):
    """Rows were left out, a trial failed, or something else that the command line would warn of."""
