# No sizes: each grid raises the degree and places the knots until the score meets its target.
name: tolerance
problems:
  # A cooling fin that conducts better along than across, held at its root and cooled by air elsewhere.
  fin:
    domain: {x: [0, 0.1], y: [0, 0.01]}
    diffusion: {x: 200, y: 20}
    boundary:
      - {dirichlet: 350, where: x == 0}
      - {robin: 25, ambient: 290}
grids:
  - {problem: [fin, slit], target: 1e-6}
  - {problem: kinks, target: 1e-12}
