"""Tables of upper bounds in machine words, from which paths are sampled exactly."""
