site_name: bayesfoa
site_description: Bayesian bet or no-bet decisions from tallies of a device built to be fair
strict: true
theme:
  name: mkdocs
  color_mode: auto
  highlightjs: false  # it would load from the network
  navigation_depth: 2
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
nav:
  - Start: index.md
  - Guide:
      - Input files: input-files.md
      - Priors: priors.md
      - Decisions and odds: decisions.md
      - Games and pay tables: games.md
      - Planning: planning.md
      - Backtests and simulation: simulation.md
      - Many devices: many-devices.md
      - Notebooks, plots and reports: notebooks.md
  - Method: method.md
  - Performance: performance.md
  - Reference:
      - Python: api.md
      - Commands: commands.md
      - Architecture: architecture.md
