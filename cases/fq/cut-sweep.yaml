name: fq/cut-sweep
about: Power goes at a chosen time after PLN#, whether or not FQ is complete. Promised data survives, and the cut is counted.
covers: [data.durable, data.atomic, smart.counts-unsafe]
matrix:
  delay: [0s, 25% of vault-time, vault-time, 200% of vault-time]
steps:
  - pls: fq
  - load: {writes: endless, flush_every: 64, fua_every: 8}
  - wait: 10ms
  - pln: assert
  - await: {for: pln-asserted, plus: $delay}
  - power: off
  - pln: release
  - power: on
