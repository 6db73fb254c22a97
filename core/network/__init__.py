"""Which nodes are linked, and the routes from sensors to gateways."""
