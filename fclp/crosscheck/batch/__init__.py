"""Many programs, each checked by itself in a process that can be ended: here or on a cluster."""
