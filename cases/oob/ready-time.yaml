name: oob/ready-time
about: The first command after power-on is served within the times that the VPD gives.
covers: [oob.ready-time]
steps:
  - load: {writes: 64, optional: true}
  # This shows how long it takes at other times.
  - oob: identify
  - oob: identify
  - shutdown: normal
  - await: shutdown-complete
  - power: off
  - power: {state: on, enable: false}
  - oob: identify
