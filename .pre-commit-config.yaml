# The hooks run the tools in the active environment, so that their versions are those of CI.
repos:
  - repo: local
    hooks:
      - id: ruff-format
        name: ruff format
        entry: ruff format
        language: system
        types: [python]
      - id: ruff-check
        name: ruff check --fix
        entry: ruff check --fix
        language: system
        types: [python]
      - id: mypy
        name: mypy
        entry: mypy
        language: system
        types: [python]
        pass_filenames: false
      - id: import-linter
        name: lint-imports
        entry: lint-imports
        language: system
        types: [python]
        pass_filenames: false
      - id: tables
        name: python docs/tables.py
        entry: python docs/tables.py
        language: system
        types: [python]
        pass_filenames: false
