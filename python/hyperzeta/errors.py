"""The exceptions. Each carries the message that the command line prints."""


class HyperzetaError(Exception):
    """The base of every refusal. `kind` is the `error` key of a result line."""

    kind = "internal"


class ParseError(HyperzetaError, ValueError):
    """A text or a file could not be read as what it should be."""

    kind = "parse"


class FieldError(HyperzetaError, ValueError):
    """The field does not exist, or does not suit the request."""

    kind = "field"


class SingularError(HyperzetaError, ValueError):
    """The curve is singular."""

    kind = "singular"


class UnsupportedError(HyperzetaError, ValueError):
    """The request is well formed but outside what hyperzeta does."""

    kind = "unsupported"


class LimitError(HyperzetaError, ValueError):
    """A stated limit on size was passed."""

    kind = "limit"


class FileError(HyperzetaError, OSError):
    """A file could not be opened, read or written."""

    kind = "io"


class InternalError(HyperzetaError, RuntimeError):
    """A self-check failed. This is a bug."""


def error_of(kind: str, message: str) -> HyperzetaError:
    classes = (ParseError, FieldError, SingularError, UnsupportedError, LimitError, FileError)
    chosen = next((each for each in classes if each.kind == kind), InternalError)
    return chosen(message.replace("--max-memory", "max_memory").replace("--cofactor", "cofactor"))
