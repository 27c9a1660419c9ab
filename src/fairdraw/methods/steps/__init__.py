"""Step functions, whether a user's or a family's, as graphs that the engine can serve."""
