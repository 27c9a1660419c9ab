"""Layouts, which turn an object into plain geometry for `drawing` to render."""
