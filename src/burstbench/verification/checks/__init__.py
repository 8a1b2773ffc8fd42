"""The checks, one topic a module. Each module lists its own in `checks()`."""
