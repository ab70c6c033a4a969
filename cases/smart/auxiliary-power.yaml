name: smart/auxiliary-power
about: Only main power counts, whether auxiliary power goes alone, before it or after it.
covers: [smart.counts-unsafe, smart.spares-safe, smart.only-on-power-loss]
steps:
  - load: {writes: 64, optional: true}
  - aux-power: off
  - aux-power: on
  - counters
  - aux-power: off
  - power: off
  - power: on
  - aux-power: on
  - shutdown: normal
  - await: shutdown-complete
  - power: off
  - aux-power: off
  - aux-power: on
  - power: on
