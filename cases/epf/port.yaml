name: epf/port
about: The port is of the same variant each time, and a disabled one stays down.
covers: [epf.one-variant]
steps:
  - repeat:
      times: 2
      steps:
        - pls: epf
        - pln: assert
        - await: {for: pla-released, plus: 1s}
        - pln: release
        - wait: 1s
        - await: link-up
        - power: off
        - power: on
