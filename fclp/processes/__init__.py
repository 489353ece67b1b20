"""Worker processes: `parent` starts them and gives them jobs, and `child` runs in them."""
