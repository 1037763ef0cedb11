"""An engine in a process of its own, where a hang or a crash costs only its vote."""
