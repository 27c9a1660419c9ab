"""The files that define a family on the command line, such as a sequence or a table."""
