"""A study: its config, and the steps that the workflow runs."""
