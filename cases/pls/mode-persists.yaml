name: pls/mode-persists
about: The mode outlives a Controller Reset, an unsafe cut and a clean power cycle, or the saved one returns.
covers: [pls.config]
matrix:
  # Each enable reads the mode. Off is tried too, since any of them may be the default.
  mode:
    epf: [pls: epf, restart, pls: epf]
    fq: [pls: fq, restart, pls: fq]
    "off": [pls: off, restart, pls: off, shutdown: normal, await: shutdown-complete]
steps:
  - $mode
  - power: off
  - power: on
