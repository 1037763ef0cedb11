"""From columns to words with confidences. Each strategy is an ordinary plugin."""
