"""Join the tuning.csv files below a folder into one that `tuning.reuse` can read, and print it."""

import sys
from pathlib import Path

import pandas as pd

tables = pd.concat(map(pd.read_csv, sorted(Path(sys.argv[1]).rglob("tuning.csv"))))
tables.loc[:, :"question"].to_csv(sys.stdout, index=False, float_format="%.3g")
