"""Inference methods, which never see the truth."""
