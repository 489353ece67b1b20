"""Worker processes: `parent` starts them and gives them jobs, and `child` runs in them.

`pool` runs many tasks on this machine, and `cluster` runs them on Dask.
"""
