"""The columns of claims.csv, kept apart so that writing the index need not load pandas."""

COLUMNS = ["study", "table", "label", "printed", "computed", "tolerance", "verdict", "reason"]
