"""The mathematics, one folder a subject. In each, `choose.py` picks among its methods."""
