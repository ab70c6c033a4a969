name: feature/after-cut
about: A power cycle brings back the saved features, keeps the persistent ones and reverts the others.
covers: [feature.saved, feature.persistent, feature.reverts]
matrix:
  cut:
    clean: [shutdown: normal, await: shutdown-complete]
    unsafe: []
steps:
  - load: {writes: 64, optional: true}
  - features: save-if-allowed
  - features: change
  - $cut
  - power: off
  - power: on
  - features: read
