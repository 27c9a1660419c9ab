"""Standard Young tableaux of one shape."""
