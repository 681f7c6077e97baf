# How far each form of LSGD-Adam gets on a smooth function, with the default ridge and with a rank-revealing solve.
name: precision
grids:
  - problem: sine
    degree: [2, 4, 6]
    splines: [8, 16]
    cells: [8, 16]
    where: cells <= splines
    optimizer: [lsgd, lsgd-callback]
    ridge: [1e-10, 0]
