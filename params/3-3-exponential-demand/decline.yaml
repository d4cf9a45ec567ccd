# A fading product with no guaranteed sales.
patterns:
  decline: [600, 560, 510, 450, 400, 340, 300, 260]
minimum_demand: 0
service_level: 0.85
