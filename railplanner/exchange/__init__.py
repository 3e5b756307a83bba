"""The project file and the outside formats."""
