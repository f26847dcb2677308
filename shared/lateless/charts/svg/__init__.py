"""Charts as SVG files, with no script and nothing fetched from elsewhere."""
