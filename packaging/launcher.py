"""The bundled app's entry point."""

import sys

if sys.argv[1:] == ["--draw-svg"]:
    from wdview.files.readers.drawings.renderer import serve

    serve()
else:
    from wdview.cli import main

    sys.exit(main())
