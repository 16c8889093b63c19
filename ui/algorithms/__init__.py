"""One Processing algorithm a file."""

ALGORITHMS: tuple[type, ...] = ()
