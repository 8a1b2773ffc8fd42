"""What a lab does around a simulation: tune, perturb, measure, and match real data."""
