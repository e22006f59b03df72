"""Records what PySpark's feature stages give, for packages/features/test/spark-stages.test.ts."""

import json
import zlib
from pathlib import Path

from pyspark.ml import Pipeline, feature
from pyspark.ml.linalg import Vector
from pyspark.sql import SparkSession

FIXTURE = Path(__file__).parent / "../../features/test/fixtures/spark-stages.json"
SCHEMA = "lang string, stars double, size double, index double, text string, tags array<string>"
FIT_ROWS = [
    ["go", 4.0, 1.0, 0.0, " The Quick, brown fox", ["a", "a", "a", "b"]],
    ["c", None, 1.0, 2.0, "I'm  not\tTHAT café ", ["a", "b", "c"]],
    ["go", 1.0, 1.0, 1.0, "", ["a", "b", "b", "c", "c", "d"]],
    ["Zig", 4.0, 1.0, 0.0, "a,b,,c,,", []],
    [None, 1.0, 1.0, 0.0, "推薦 😀 x", ["a"]],
    ["ada", 9.0, 1.0, 2.0, "c++", ["d", "e", "a"]],
    ["c", 0.0, 1.0, 1.0, "of", ["b"]],
]
NEW_ROWS = [*FIT_ROWS, ["rust", 2.5, 3.0, 7.0, "new", ["z", "a", "a", "推薦", "longer term"]]]


def stage(name: str, source: str | list[str], target: str = "out", **params: object) -> list:
    key = "inputCol" if isinstance(source, str) else "inputCols"
    return [name, {key: source, "outputCol": target, **params}]


INDEXED = stage("StringIndexer", "lang", "at", handleInvalid="keep")
TOKENS = stage("RegexTokenizer", "text", "words", toLowercase=False)
NUMBERS = stage("VectorAssembler", ["stars", "size", "index"], "all", handleInvalid="skip")
COUNTS = stage("CountVectorizer", "tags", "counts")
ORDERS = ["frequencyDesc", "frequencyAsc", "alphabetAsc", "alphabetDesc"]
CASES = [
    *([stage("Imputer", "stars", strategy=name)] for name in ["mean", "median", "mode"]),
    [stage("Imputer", "stars", missingValue=0.0)],
    *([stage("StringIndexer", "lang", stringOrderType=name, handleInvalid="keep")] for name in ORDERS),
    [stage("StringIndexer", "lang", handleInvalid="skip")],
    [INDEXED, stage("IndexToString", "at")],
    [INDEXED, stage("OneHotEncoder", "at")],
    [INDEXED, stage("OneHotEncoder", "at", dropLast=False, handleInvalid="keep")],
    [stage("OneHotEncoder", "index", handleInvalid="keep")],
    [stage("OneHotEncoder", "index", handleInvalid="keep", dropLast=False)],
    [stage("RegexTokenizer", "text")],
    [stage("RegexTokenizer", "text", pattern="(,)", minTokenLength=0)],
    [stage("RegexTokenizer", "text", pattern="\\p{L}+", gaps=False, minTokenLength=2)],
    [TOKENS, stage("StopWordsRemover", "words")],
    [TOKENS, stage("StopWordsRemover", "words", caseSensitive=True)],
    [stage("CountVectorizer", "tags")],
    [stage("CountVectorizer", "tags", minDF=2, maxDF=0.6, binary=True)],
    [stage("CountVectorizer", "tags", vocabSize=3, minTF=0.3)],
    [stage("HashingTF", "tags")],
    [stage("HashingTF", "tags", numFeatures=5, binary=True)],
    [NUMBERS, stage("StandardScaler", "all")],
    [NUMBERS, stage("StandardScaler", "all", withMean=True, withStd=False)],
    [COUNTS, stage("StandardScaler", "counts")],
    [COUNTS, stage("StandardScaler", "counts", withMean=True)],
    [COUNTS, stage("VectorAssembler", ["size", "counts", "index"])],
]


def plain(value: object) -> object:
    """A vector becomes its size and its entries other than zero."""
    if not isinstance(value, Vector):
        return value
    return {"size": len(value), **{at: x for at, x in enumerate(value.toArray().tolist()) if x != 0}}


def main() -> None:
    spark = SparkSession.builder.master("local[1]").config("spark.ui.enabled", "false").getOrCreate()
    fit, new = (spark.createDataFrame(rows, SCHEMA).cache() for rows in [FIT_ROWS, NEW_ROWS])
    cases = []
    for stages in CASES:
        model = Pipeline(stages=[getattr(feature, name)(**params) for name, params in stages]).fit(fit)
        cases.append({"stages": stages, "out": [plain(row.out) for row in model.transform(new).collect()]})
    stop_words = sorted(feature.StopWordsRemover.loadDefaultStopWords("english"))
    record = {
        "spark": spark.version,
        "stopWordsCrc32": zlib.crc32(" ".join(stop_words).encode()),
        "columns": fit.columns,
        "fitRowCount": len(FIT_ROWS),
        "rows": NEW_ROWS,
        "cases": cases,
    }
    FIXTURE.write_text(json.dumps(record, ensure_ascii=False))
    spark.stop()


if __name__ == "__main__":
    main()
