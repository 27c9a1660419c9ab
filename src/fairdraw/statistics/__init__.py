"""Statistics of objects, and their distributions over a family."""
