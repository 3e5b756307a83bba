"""Setting up, running and reading studies."""
