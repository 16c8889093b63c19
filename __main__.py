"""python -m netadjust"""

import sys

from .adjust.cli import main

sys.exit(main())
