site_name: bayesfoa
site_description: Bayesian bet or no-bet decisions from tallies of a device built to be fair
strict: true
theme:
  name: material
  font: false  # fonts would load from the network
  features: [navigation.sections, content.code.copy]
  palette:
    - media: "(prefers-color-scheme: light)"
      scheme: default
      primary: teal
    - media: "(prefers-color-scheme: dark)"
      scheme: slate
      primary: teal
hooks: [docs/hooks/mathematics.py]
exclude_docs: |
  hooks/
  pictures/*.py
  __pycache__/
extra_css: [tables.css]
markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - pymdownx.arithmatex:
      generic: true
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            extensions: [docs/hooks/examples.py]
            heading_level: 3
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_bases: false
            show_if_no_docstring: true
            separate_signature: true
            merge_init_into_class: true
            docstring_section_style: list
            docstring_options: {warnings: false}
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
nav:
  - Getting started: index.md
  - Guide:
      - Read your file: input-files.md
      - Is it fair?: fairness.md
      - Does my prior matter?: priors.md
      - Should I bet?: decisions.md
      - Many trials ahead: events.md
      - Games and pay tables: games.md
      - Worn wheels: wheels.md
      - Devices that change: changing.md
      - How long must I watch?: planning.md
      - Backtests and simulation: simulation.md
      - Many devices: many-devices.md
      - Notebooks, plots and reports: notebooks.md
  - Reference:
      - Python: api.md
      - Commands: commands.md
      - Files: reference/files.md
      - Priors: reference/priors.md
      - Odds, stakes and cards: reference/decisions.md
      - Warnings: reference/warnings.md
      - Games: reference/games.md
      - Plans, backtests and simulations: reference/play.md
      - Screening and pooling: reference/many-devices.md
      - Plots and reports: reference/plots.md
      - Upgrading: upgrading.md
  - Background:
      - What the advice earns: earnings.md
      - Method: method.md
      - Performance: performance.md
      - Architecture: architecture.md
