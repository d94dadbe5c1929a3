"""Charts as SVG drawn on the server. Each states its figures in text too, and downloads them as a table."""
