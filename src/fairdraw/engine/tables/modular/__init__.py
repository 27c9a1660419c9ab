"""Counts and ranks of paths modulo many primes, joined by the Chinese remainder theorem."""
