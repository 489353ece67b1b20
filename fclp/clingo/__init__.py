"""The clingo library, which runs in a worker process. Callers use `client`."""
