"""A stream whose model is kept in a file between runs.

`events` reads an input in batches, `learned_rows` recognises the rows that were learned before, and
`feed` joins the two. `state` scores and saves, `answers` writes, and `resumable` is the front door.
"""
