"""How good a reading is: evaluation, error detection and delivery checks."""
