"""One Processing algorithm a file."""

from .adjust import Adjust
from .check_control import CheckControl
from .compare import Compare
from .design import Design
from .export_network import Export
from .import_network import Import

ALGORITHMS = (Adjust, Design, CheckControl, Compare, Import, Export)
