"""Reports as files: PDF to read, XLSX to work on."""
