"""Questions that take more than one game: comparisons, audits, the paper, and sweeps."""
