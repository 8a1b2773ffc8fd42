"""Compiled simulators and their parts. They see only arrays, and allocate nothing."""
