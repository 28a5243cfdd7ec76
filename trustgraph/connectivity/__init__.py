"""``reach``: who is connected to some roots, how well, and through whom."""
