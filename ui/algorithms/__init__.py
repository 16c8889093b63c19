"""One Processing algorithm a file."""

from .adjust import Adjust
from .chain import Chain
from .check_control import CheckControl
from .compare import Compare
from .convert import Convert
from .design import Design
from .export_network import Export
from .import_network import Import
from .intersect import Intersect
from .misclosures import CheckMisclosures

ALGORITHMS = (Adjust, Design, CheckControl, Compare, Intersect, Chain, CheckMisclosures, Convert, Import, Export)
