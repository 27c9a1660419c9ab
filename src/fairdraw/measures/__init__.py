"""The statistics of one object, or of a batch of rows."""
