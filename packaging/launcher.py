"""The bundled app's entry point."""

import sys

if sys.argv[1:] == ["--draw-svg"]:
    from wdview.files.readers.drawings.renderer import serve

    serve()
elif sys.argv[1:] == ["--compile-kernels"]:
    from wdview.warming.compiler import serve

    serve()
else:
    from wdview.cli import main

    sys.exit(main())
