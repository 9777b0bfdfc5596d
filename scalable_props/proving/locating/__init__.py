"""Finding where a side of a rule lies in a port graph, and with which arguments."""
