"""The rules that raise a defeater against a case, by subject. `assessment/defeaters.py` applies them."""
