"""The dataset format, and other tools' formats."""
