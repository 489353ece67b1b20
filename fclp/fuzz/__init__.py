"""Random programs of each format, and the driver that cross-checks them."""
