name: feature/after-cut
about: A power cycle brings back the saved features, keeps the persistent ones and reverts the others.
covers: [feature.saved, feature.persistent, feature.reverts]
matrix:
  cut:
    # First, so that no shutdown has stored the same saved values.
    unsafe: []
    clean: [shutdown: normal, await: shutdown-complete]
steps:
  - load: {writes: 64, optional: true}
  - features: save
  - features: change
  - $cut
  - power: off
  - power: on
  - features: read
