name: ocp/surprise-cut
about: A cut under load loses no acknowledged write, and is not an incomplete shutdown.
covers: [ocp.power-loss-protection]
steps:
  - load: endless
  - wait: 20ms
  - power: off
  - power: on
