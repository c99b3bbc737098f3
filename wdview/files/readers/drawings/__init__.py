"""What it takes to draw an SVG safely."""
