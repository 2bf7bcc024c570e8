"""Fill-reducing orderings, and what they cost."""
