"""Where the runs of a study are carried out: on this computer, or on a Dask cluster."""
