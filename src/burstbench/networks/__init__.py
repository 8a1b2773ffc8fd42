"""Gene regulatory networks: the model's parameters, and where they come from."""
