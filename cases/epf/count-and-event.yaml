name: epf/count-and-event
about: A cut after a complete EPF is still an unsafe shutdown, and is logged without the out-of-band bit.
covers: [smart.counts-unsafe, pel.count-matches, pel.oob-bit]
steps:
  # Three, since a drive may leave out repeats of an event.
  - repeat:
      times: 3
      steps:
        - pls: epf
        - pln: assert
        - await: {for: pla-released, plus: 20ms}
        - power: off
        - pln: release
        - power: on
