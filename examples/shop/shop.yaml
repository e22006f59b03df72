# A shop's nightly job. `node make-data.mjs` writes the three files that it reads.
name: shop
interactions:
  source: orders.csv
  userCol: customer
  itemCol: sku
  ratingCol: quantity
  timeCol: ordered_at
  basketCol: order
items:
  source: products.csv
  idCol: sku
  labelCol: title
  text: [title]
  categorical: [category, product]
  boolean: [in_stock]
  where: in_stock
  refresh: 5m
clean: { logScale: true, halfLife: 180d }
als: { implicitPrefs: true, rank: 4, alpha: 2, regParam: 0.1 }
split: { by: userTime }
evaluate: { metrics: [ndcg@10] }
gates: { beatBaseline: true }
publish:
  to: out/for-you.csv
  block: recalled.txt
  maxPer: { product: 1 }
  similar: { to: out/bought-together.csv, by: cooccurrence, top: 5 }
  factors: out/vectors.parquet
  fallback: out/best-sellers.csv
