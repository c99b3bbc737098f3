"""``python -m wdview``."""

import sys

from wdview.cli import main

sys.exit(main())
