"""The public families: they check their arguments and choose their methods."""
