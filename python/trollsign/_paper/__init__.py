"""The paper's experiments, run again. `published.csv` holds its results, in percent."""
