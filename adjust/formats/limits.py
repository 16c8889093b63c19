"""How much a file may hold. Past these it is refused before it can exhaust time or memory."""

FILE_BYTES = 4_000_000_000  # also keeps offsets within 32 bits
LINE_BYTES = 1_000_000
COLUMNS = 2_000
XML_DEPTH = 32
CLUSTER = 6_000  # observations correlated with each other; their matrix is dense
FINDINGS = 100  # of one kind; the rest are counted
NUMBER = 1e15  # no survey has a larger one, and its square must not overflow
