name: smart/cut-before-media
about: A cut counts once RDY is set, though the media may still be recovering from the cut before.
covers: [smart.counts-unsafe]
steps:
  - power: off
  - power: {state: on, enable: false}
  - enable: {ready_mode: independent, wait: false}
  - await: ready-changed
  - power: off
  - power: on
