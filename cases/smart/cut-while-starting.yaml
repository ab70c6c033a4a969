name: smart/cut-while-starting
about: Cuts count on the way from one cut to the next start, both before RDY and just after it.
covers: [smart.counts-unsafe]
steps:
  - power: off
  - power: {state: on, enable: false}
  - enable: {wait: false}
  - wait: 50% of ready-time
  - power: off
  - power: {state: on, enable: false}
  - enable: {wait: false}
  - await: ready-changed
  - power: off
  - power: on
