site_name: wdview
site_dir: resources/manual
# Help opens these files from disk, so links name files and nothing is loaded from the network.
use_directory_urls: false
theme:
  name: null
  custom_dir: docs/theme
plugins: []
exclude_docs: |
  /pictures/
  /theme/
  *.py
  __pycache__/
markdown_extensions: [tables, fenced_code, sane_lists]
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Start:
      - Welcome: index.md
      - Installing: installing.md
      - Enlarge a sprite sheet: walkthrough-sheet.md
      - Find which method rings least: walkthrough-ringing.md
      - Give a lesson: walkthrough-lesson.md
      - Glossary: glossary.md
  - Using wdview:
      - The window: window.md
      - Pixel art: pixel-art.md
      - Inspecting: inspecting.md
      - Teaching: teaching.md
      - Opening files: formats.md
      - Saving files: saving.md
  - Methods:
      - All methods: methods.md
      - WD WENO: method.md
      - Fitted WENO and Sharp: fitted-weno.md
      - Methods for pixel art: pixel-art-methods.md
      - Linear filters and GCS: filters.md
  - Measurements:
      - Quality: quality.md
      - Ringing, staircase and blur: artifacts.md
      - Speed: speed.md
  - Reference:
      - Command line: command-line.md
      - Python: python.md
      - Stored formats: stored-formats.md
      - Platforms: platforms.md
      - Architecture: architecture.md
