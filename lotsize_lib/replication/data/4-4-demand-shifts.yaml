study: kanchanapiboon
parameters:
  seller_batch: 24000
  buyer_batch: 15000
  seller_rate: 1000
  buyer_rate: 400
  annual_demand: 240000
  demand_file: null
  holding_cost: 7
  order_cost: 1450
  buyer_reorder_level: 1000
  parts_per_unit: 1
  hours_per_year: 3650
  low_demand: 150000
  high_demand: 350000
tables:
  "5.1":
    columns: [cost, best_cost, best, extra, share, area]
    rows:
      demand 150000: 117.68 117.33 5001 0.3495 0.0030 -
      demand 160000: 112.06 111.79 5001 0.2730 0.0024 480524586
      demand 170000: 107.10 106.90 5001 0.2054 0.0019 392977786
      demand 180000: 102.70 102.55 5001 0.1454 0.0014 305430985
      demand 190000: 98.75 98.70 5120 0.0499 0.0005 178275216
      demand 200000: 95.20 95.17 5120 0.0345 0.0004 81916343
      demand 210000: 91.99 91.97 5120 0.0205 0.0002 55963335
      demand 220000: 89.08 89.07 5120 0.0151 0.0002 38087121
      demand 230000: 86.40 86.40 5280 0.0058 0.0001 23229267
      demand 240000: 83.92 83.92 5376 0.0000 0.0000 6635562
      demand 250000: 81.72 81.63 5440 0.0896 0.0011 111972451
      demand 260000: 79.64 79.50 5600 0.1490 0.0019 305637137
      demand 270000: 77.72 77.25 7501 0.4702 0.0061 828412525
      demand 280000: 75.94 75.15 7501 0.7931 0.0106 1745088190
      demand 290000: 74.28 73.19 7501 1.0937 0.0149 2696273216
      demand 300000: 72.73 71.35 7501 1.3744 0.0193 3647458241
      demand 310000: 71.28 69.64 7501 1.6369 0.0235 4598643266
      demand 320000: 69.92 68.04 7501 1.8829 0.0277 5549828291
      demand 330000: 68.64 66.53 7501 2.1141 0.0318 6501013316
      demand 340000: 67.44 65.11 7501 2.3317 0.0358 7452198341
      demand 350000: 66.31 63.77 7501 2.5369 0.0398 8403383366
    values: {sum of areas: 43402948538, expected extra cost: 1736.12}
    reasons:
      expected extra cost: The print divides its area by 250,000, but the range is 200,000 wide, which would give
        2,170.15.
      '*': Table B.1's formulas come within half a cent a unit, and the cost is so flat that this moves the best quantity.
        Beyond that, cause not found.
  "5.2":
    columns: [cost, best_cost, best, extra, area]
    rows:
      demand 150000: 118.33 117.33 5001 0.9992 -
      demand 160000: 112.59 111.79 5001 0.8071 1395038747
      demand 170000: 107.53 106.90 5001 0.6376 1187654150
      demand 180000: 103.04 102.55 5001 0.4870 980269554
      demand 190000: 99.01 98.70 5120 0.3105 733275988
      demand 200000: 95.39 95.17 5120 0.2221 517079320
      demand 210000: 92.11 91.97 5120 0.1421 371288515
      demand 220000: 89.14 89.07 5120 0.0694 225497711
      demand 230000: 86.42 86.40 5280 0.0202 99586215
      demand 240000: 83.92 83.92 5376 0.0023 26049755
      demand 250000: 81.63 81.63 5440 0.0000 2764695
      demand 260000: 79.51 79.50 5600 0.0167 21773337
      demand 270000: 77.55 77.25 7501 0.2985 424710929
      demand 280000: 75.73 75.15 7501 0.5847 1221548799
      demand 290000: 74.04 73.19 7501 0.8512 2052896028
      demand 300000: 72.45 71.35 7501 1.1000 2884243257
      demand 310000: 70.97 69.64 7501 1.3327 3715590486
      demand 320000: 69.59 68.04 7501 1.5508 4546937715
      demand 330000: 68.28 66.53 7501 1.7557 5378284944
      demand 340000: 67.06 65.11 7501 1.9486 6209632173
      demand 350000: 65.90 63.77 7501 2.1305 7040979402
    values: {sum of areas: 39035101720, expected extra cost: 1561.40}
    reasons:
      expected extra cost: The print divides its area by 250,000, but the range is 200,000 wide, which would give
        1,951.76.
      '*': Table B.1's formulas come within half a cent a unit, and the cost is so flat that this moves the best quantity.
        Beyond that, cause not found.
