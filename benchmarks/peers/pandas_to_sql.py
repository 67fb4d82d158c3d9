"""The least that any importer must do: read a CSV file, and write it to a table with no index and no checks."""

import sqlite3
import sys
import time

import numpy as np
import pandas as pd
import sqlalchemy

question = np.load(sys.argv[1])
target = str(question["target"])
if target.startswith("postgres"):
    database = sqlalchemy.create_engine(sqlalchemy.make_url(target).set(drivername="postgresql+psycopg"))
else:
    database = sqlite3.connect(target)
start = time.perf_counter()
table = pd.read_csv(str(question["csv"]))
table.to_sql("peer", database, index=False)
clock = time.perf_counter() - start
np.savez(sys.argv[2], rows=len(table), cost=table["Cost"].sum(), clock=clock)
