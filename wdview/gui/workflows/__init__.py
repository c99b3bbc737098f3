"""What happens after a click: opening, reloading, exporting and suggesting."""
