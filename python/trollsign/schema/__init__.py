"""What the columns of a table mean: their roles, the codes of the signs and the unit of time."""
