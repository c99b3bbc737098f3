"""The bundled app's entry point."""

import importlib.util
import os
import sys

if importlib.util.find_spec("prebuilt"):
    import prebuilt

    prebuilt.install(sys._MEIPASS)

if sys.platform == "linux":
    # The loader has read this by now. A browser that Help starts must not get our libraries.
    os.environ.pop("LD_LIBRARY_PATH", None)
    if "LD_LIBRARY_PATH_ORIG" in os.environ:
        os.environ["LD_LIBRARY_PATH"] = os.environ["LD_LIBRARY_PATH_ORIG"]
    os.environ["PYINSTALLER_RESET_ENVIRONMENT"] = "1"  # so that our own children set it again

if sys.argv[1:] == ["--draw-svg"]:
    from wdview.files.readers.drawings.renderer import serve

    serve()
elif sys.argv[1:] == ["--compile-kernels"]:
    from wdview.warming.compiler import serve

    serve()
else:
    from wdview.cli import main

    sys.exit(main())
