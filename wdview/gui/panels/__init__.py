"""Side panels, each closed until it is asked for."""
