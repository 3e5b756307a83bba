"""CP-SAT models of the rules."""
