# 64 well-spread points of a space too large to run whole. Raise sample later: the first 64 stay done.
name: sample
grids:
  - problem: kinks
    degree: 1..4
    splines: 8..64
    cells: 2..16
    learning_rate: {log: [1e-3, 1e-1]}
    decay: {uniform: [0.1, 1]}
    where: cells <= splines
    sample: 64
