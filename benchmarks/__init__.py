"""Speed, measured against references in the same invocation."""
