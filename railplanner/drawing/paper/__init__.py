"""Pages for PDF, SVG, PNG and printers."""
