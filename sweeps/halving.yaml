# Successive halving: every candidate trains briefly, and the best third goes on with three times the epochs.
name: halving
grids:
  - problem: kinks
    degree: 1..3
    splines: [16, 32, 64]
    cells: [4, 8, 16]
    learning_rate: [0.002, 0.005, 0.02]
    epochs: 540
    halving: 3
