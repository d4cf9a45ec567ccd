# Shortages cost four times as much, over a summer peak.
patterns:
  summer: [420, 450, 520, 640, 720, 700, 580, 470, 430, 420, 420, 420]
normal_horizons: {summer: 8}
exponential_horizons: {summer: 8}
factory: {shortage_cost: 400}
