"""What every layer needs and no mathematics: arguments, limits, threads and compilation."""
