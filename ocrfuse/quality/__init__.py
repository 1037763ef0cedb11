"""How good a reading is: evaluation, calibration, error detection and delivery checks."""
