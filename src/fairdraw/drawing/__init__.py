"""Pictures. A layout makes a `Scene`, and Matplotlib or TikZ renders it."""
