"""What the exact algorithms share: the problem, time limits, bounds and shortest-path searches."""
