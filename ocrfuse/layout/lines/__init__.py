"""Cuts the detector's lines at rules, gutters, marginal notes and drop capitals."""
