"""Writes fixtures/spark with real PySpark, from made-up rows: python write_spark_fixture.py"""

import json
import shutil
from pathlib import Path

from pyspark.ml import Pipeline
from pyspark.ml.evaluation import RegressionEvaluator
from pyspark.ml.feature import StringIndexer
from pyspark.ml.recommendation import ALS
from pyspark.ml.tuning import TrainValidationSplit
from pyspark.mllib import recommendation as mllib
from pyspark.sql import SparkSession

FOLDER = Path(__file__).parent / "fixtures" / "spark"
USERS = [-(2**31), -1, 0, 2, 10, 2**31 - 1]
NAMES = ["zoe", "007", "7", "O'Brien", "=1+1", "😀"]
ITEMS = [3, 20, 100, 7]

spark = SparkSession.builder.master("local[1]").config("spark.ui.enabled", False).getOrCreate()
spark.conf.set("spark.sql.shuffle.partitions", 1)
shutil.rmtree(FOLDER, ignore_errors=True)
rows = [(USERS[u], NAMES[u], item, 1.0 + (u * 3 + i * i) % 5) for u in range(6) for i, item in enumerate(ITEMS)]
ratings = spark.createDataFrame(rows, "reader int, name string, book int, rating float")
als = ALS(rank=3, maxIter=2, seed=1, numUserBlocks=2, numItemBlocks=1, userCol="reader", itemCol="book")

model = als.setColdStartStrategy("drop").fit(ratings)
model.save(str(FOLDER / "model"))

named = ratings.drop("reader")
pipeline = Pipeline(stages=[StringIndexer(inputCol="name", outputCol="reader", handleInvalid="skip"), als])
evaluator = RegressionEvaluator(labelCol="rating")
tuned = TrainValidationSplit(estimator=pipeline, estimatorParamMaps=[{}], evaluator=evaluator, seed=1).fit(named)
tuned.save(str(FOLDER / "tuned"))

triples = ratings.select("reader", "book", "rating").rdd.map(tuple)
older = mllib.ALS.train(triples, rank=3, iterations=2, blocks=1, seed=1)
older.save(spark.sparkContext, str(FOLDER / "mllib"))

predictions = {
    "model": sorted(model.transform(ratings).select("reader", "book", "prediction").collect()),
    "tuned": sorted(tuned.transform(named).select("name", "book", "prediction").collect()),
    "mllib": sorted(older.predictAll(triples.map(lambda row: row[:2])).collect()),
}
(FOLDER / "predictions.json").write_text(json.dumps(predictions))
for checksum in FOLDER.rglob(".*.crc"):
    checksum.unlink()
