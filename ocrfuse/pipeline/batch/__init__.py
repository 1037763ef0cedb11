"""Many pages: the plan, the page loop, and the workers on this machine or on a cluster."""
