"""What settled work leaves of an instance, as a smaller instance: for kept shifts and replans.

A rule that is forgotten here voids a proof, so `tests/remainder/test_fields.py` fails on a field that it does not know.
"""
