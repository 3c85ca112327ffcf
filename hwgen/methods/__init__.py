"""The hand methods. Each reaches its answer without the solver and returns its steps as data."""
