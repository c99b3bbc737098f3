"""The bundled app's entry point."""

import sys

from wdview.cli import main

sys.exit(main())
