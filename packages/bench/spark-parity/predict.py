"""Fits PySpark's ALS once for each set of parameters, and prints its predictions for the rows in file order."""

import csv
import json
import sys

from pyspark.ml.recommendation import ALS
from spark_session import open_spark

settings = json.loads(sys.argv[1])
with open(settings["file"], newline="") as file:
    rows = [(int(user), int(item), float(rating)) for user, item, rating, _ in list(csv.reader(file))[1:]]

spark = open_spark("local[2]", {"spark.sql.shuffle.partitions": "2"})
frame = spark.read.csv(settings["file"], header=True, inferSchema=True).toDF("user", "item", "rating", "time").cache()
fits = []
for params in settings["fits"]:
    predicted = {(row.user, row.item): row.prediction for row in ALS(**params).fit(frame).transform(frame).collect()}
    fits.append([predicted[user, item] for user, item, _ in rows])
print(json.dumps({"spark": spark.version, "ratings": [rating for _, _, rating in rows], "fits": fits}))
spark.stop()
