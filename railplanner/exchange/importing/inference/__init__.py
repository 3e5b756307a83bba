"""Works out the infrastructure and the services that a source implies."""
