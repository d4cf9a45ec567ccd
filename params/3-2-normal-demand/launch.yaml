# A product that takes off, peaks and fades within a year.
patterns:
  launch: [300, 380, 520, 700, 820, 860, 800, 690, 560, 470, 410, 380]
demand_sd: 80
factory: {opening_workforce: 55}
