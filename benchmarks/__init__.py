"""Speed and memory targets, as ratios measured in one run. `make bench` prints them all."""
