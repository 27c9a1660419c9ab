"""Tables of big integers, which count, rank and unrank the paths of a graph."""
