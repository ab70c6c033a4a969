name: smart/out-of-band
about: After a cut, the endpoint reports the same counts as the controller, in each of its states.
covers: [smart.same-out-of-band]
steps:
  - oob: smart-log
  - power: off
  - power: {state: on, enable: false}
  - enable: {wait: false}
  - oob: smart-log
  - enable
  - oob: {command: smart-log, slot: 1}
