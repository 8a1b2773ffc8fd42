"""Simulators of the network model."""
