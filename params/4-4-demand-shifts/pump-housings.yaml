# A moulder that supplies a pump maker with two housings a pump.
seller_batch: 9000
buyer_batch: 2500
seller_rate: 400
buyer_rate: 120
annual_demand: 60000
holding_cost: 4
order_cost: 260
buyer_reorder_level: 500
parts_per_unit: 2
low_demand: 40000
high_demand: 90000
pack: 25
renegotiation_cost: 400
model: exact
